import { builtin, node } from '../support/library/platform';

/** Holds a value for the time that a function runs. */
export interface Nesting<Value> {
  getStore(): Value | undefined;
  run(value: Value, work: () => unknown): unknown;
}

/** Only in Node does the value follow `await`. */
export function newNesting<Value>(): Nesting<Value> {
  if (node) return new (builtin('node:async_hooks').AsyncLocalStorage)<Value>();
  const open: Value[] = [];
  return {
    getStore: () => open.at(-1),
    run(value, work) {
      open.push(value);
      try {
        return work();
      } finally {
        open.pop();
      }
    },
  };
}
