// tsbug's code in a debugged program runs in a realm of its own: a `node:vm` context, whose built-ins the program cannot
// reach. This is how that code deals with the program's realm. Where there is no such context, the two are the same.
import type { Script } from 'node:vm';

/** The name of the Realm, in itself and in the program. It is a lexical global there, so no listing has it. */
export const REALM = '__tsbugRealm__';

export interface Realm {
  /** The program's `globalThis`. */
  global: typeof globalThis;
  /** The program's built-ins as they were before any of its code ran, by their global names. */
  builtIns: Partial<typeof globalThis>;
  /** Runs a bundle in the realm, once, and gives its exports. `compiled` is a script for its function. */
  load<Exports>(path: string, compiled?: Script): Exports;
  /** The same for a text, each time. */
  run<Exports>(source: string, path: string): Exports;
  /** Runs a call of Node's that uses the program's built-ins, with the true ones in place of its stubs. */
  withoutStubs: <Result>(work: () => Result) => Result;
  /** One of Node's modules, internal ones too, as the program has it. */
  internal: <Exports>(name: string) => Exports;
  /** Where a value is put for the inspector to pick up. */
  door?: unknown;
}

declare const __tsbugRealm__: Realm | undefined;

export const realm: Realm | undefined = typeof __tsbugRealm__ === 'undefined' ? undefined : __tsbugRealm__;

/** The program's `globalThis`. Anything on it may have been replaced. */
export const programGlobal = realm?.global ?? globalThis;

/** The program's true `Error`, `Object` or the like, for a value that it gets to see. Its members may have been replaced. */
export function programBuiltIn<Name extends keyof typeof globalThis>(name: Name): (typeof globalThis)[Name] {
  return realm?.builtIns[name] ?? programGlobal[name];
}

export function withoutStubs<Result>(work: () => Result): Result {
  return realm ? realm.withoutStubs(work) : work();
}

/** A list of the program's realm as one of ours, whose methods and iterator are safe to use. */
export function ownList<Item>(list: ArrayLike<Item>): Item[] {
  const copy: Item[] = [];
  for (let index = 0; index < list.length; index++) copy.push(list[index] as Item);
  return copy;
}

/** The same for lists and plain objects at any depth. It is for literals that tsbug wrote, not for the program's values. */
export function ownData<Data>(data: Data): Data {
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) return ownList(data).map(ownData) as Data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, ownData(value)])) as Data;
}
