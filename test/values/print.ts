import { inspect } from 'node:util';
import { type FormatOptions, formatValue } from '../../src/values/format';

export function format(value, options: Partial<FormatOptions> = {}) {
  return formatValue(value, { colors: false, width: 80, style: 'normal', ...options });
}

export function print(value, options: Partial<FormatOptions> = {}) {
  return format(value, options).text;
}

export function asNodePrints(value, options = {}) {
  return inspect(value, { showProxy: true, breakLength: 80, ...options });
}

/** Objects on which util.inspect or the inspector would run code of the program's. Each run is pushed to `runs`. */
export function boobyTraps(runs: string[]) {
  const trap = (object, key) =>
    Object.defineProperty(object, key, { get: () => (runs.push(String(key)), 'x'), configurable: true });
  const handler = new Proxy({}, { get: (_, name) => void runs.push(String(name)) });
  const sources = { plain: () => ({ a: 1 }), array: () => [1], map: () => new Map([[1, 2]]), set: () => new Set([1]) };
  const more = { error: () => new Error('x'), fn: () => () => {}, regexp: () => /a/, bytes: () => Buffer.from('a') };
  const keys = [
    'name',
    'message',
    'stack',
    'cause',
    'errors',
    'constructor',
    'size',
    'source',
    'flags',
    'href',
    'splice',
  ];
  const values: unknown[] = [];
  for (const make of Object.values({ ...sources, ...more })) {
    for (const key of [...keys, Symbol.toStringTag, Symbol.iterator, inspect.custom]) values.push(trap(make(), key));
  }
  class Lazy extends Error {
    #secret = 1;
    get name() {
      return (runs.push('name'), `Lazy${this.#secret}`);
    }
    get message() {
      return (runs.push('message'), 'lazy');
    }
  }
  class Holder {
    #held;
    constructor(held) {
      this.#held = held;
    }
    get #computed() {
      return runs.push('#computed');
    }
    static [Symbol.hasInstance](holder) {
      return runs.push('hasInstance') + holder.#held + holder.#computed;
    }
  }
  return [
    ...values,
    new Lazy(),
    new Error('outer', { cause: new Lazy() }),
    new Holder(1),
    trap(new Holder(1), 'splice'),
    Promise.resolve(trap({}, Symbol.toStringTag)),
    Object.assign(new Holder(1), { error: new Lazy() }),
    new Map([[1, trap({}, Symbol.toStringTag)]]).values(),
    new (trap(class {}, 'name'))(),
    Object.defineProperty([1, 2], 0, { get: () => runs.push('index') }),
    new Proxy({ a: 1 }, handler),
    new Proxy(new Proxy(() => {}, handler), {}),
    Object.create(new Proxy({}, handler)),
  ];
}
