import { createHook } from 'node:async_hooks';
import { nodeInternal } from '../node/node-internals';

interface Bindings {
  internalBinding(name: 'errors'): { triggerUncaughtException(error: unknown, fromPromise: boolean): void };
  internalBinding(name: 'async_wrap'): { async_hook_fields: Uint32Array; constants: { kCheck: number } };
}

/**
 * Node's native code catches what a compiler or a `vm` script throws, and throws it again. Before Node 24, a debugger's
 * work at that throw makes V8 drop its note of the error. Node then reports nothing, and goes on or aborts.
 */
export class LostErrors {
  private callOff?: () => void;

  /** Nothing catches this error. If Node has not reported it by the next callback, the agent has it do so. */
  expect(error: unknown): void {
    if (this.callOff) return;
    const bindings = nodeInternal<Bindings>('internal/bootstrap/realm');
    const { async_hook_fields: fields, constants } = bindings.internalBinding('async_wrap');
    const checks = fields[constants.kCheck] ?? 0;
    const hook = createHook({ before: () => this.callOff && raise() }).enable();
    // Node's check of its async stack is what would abort.
    fields[constants.kCheck] = 0;
    const raise = (): void => {
      this.reported();
      bindings.internalBinding('errors').triggerUncaughtException(error, false);
    };
    const immediate = setImmediate(raise);
    this.callOff = () => {
      clearImmediate(immediate);
      fields[constants.kCheck] = checks + 1;
      hook.disable();
    };
  }

  reported(): void {
    this.callOff?.();
    this.callOff = undefined;
  }
}
