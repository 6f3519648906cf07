// Built-ins as they were when this module loaded. A program may later spy on them, fake them or break them.
/* eslint-disable @typescript-eslint/unbound-method -- taking methods off their objects is the purpose */
import * as util from 'node:util';
import { programBuiltIn } from '../support/program-realm';

export const { inspect } = util;
export const types = { ...util.types };
export const { apply, defineProperty, deleteProperty, getPrototypeOf, ownKeys, set, setPrototypeOf } = Reflect;
export const { create, getOwnPropertySymbols, hasOwn, keys: enumerableNames } = Object;
export const { isArray } = Array;
export const Native = { ArrayBuffer, Buffer, DataView, Date, Error, Map, Proxy, RegExp, Set, Uint8Array, WeakMap };
/** The `Error` whose hook Node asks, and by which util.inspect knows an error. */
export const ProgramError = programBuiltIn('Error');
export const CUSTOM_INSPECT = Symbol.for('nodejs.util.inspect.custom');

const { getOwnPropertyDescriptor } = Reflect;

export interface Descriptor {
  value?: unknown;
  get?: ((this: unknown) => unknown) | undefined;
  set?: ((value: unknown) => void) | undefined;
  enumerable?: boolean;
  configurable?: boolean;
  writable?: boolean;
}

export function ownDescriptor(object: object, key: PropertyKey): Descriptor | undefined {
  return getOwnPropertyDescriptor(object, key);
}

export function isAccessor(descriptor: Descriptor): boolean {
  return !hasOwn(descriptor, 'value');
}

/** Adds a data property. Unlike an assignment it meets no setter, `__proto__` included. */
export function define(object: object, key: PropertyKey, value: unknown, enumerable = false): boolean {
  const descriptor = { __proto__: null, value, enumerable, writable: true, configurable: true };
  return defineProperty(object, key, descriptor);
}

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** A built-in method or getter as a plain function of its receiver. It works on values of any realm. */
export function builtIn<Result>(owner: object, key: PropertyKey): (self: unknown, ...args: unknown[]) => Result {
  const descriptor = ownDescriptor(owner, key) ?? {};
  const method = (isAccessor(descriptor) ? descriptor.get : descriptor.value) as () => Result;
  return (self, ...args) => apply(method, self, args) as Result;
}

type Visitor<Item, Result> = (item: Item, index: number) => Result;
export const map = builtIn(Array.prototype, 'map') as <A, B>(list: readonly A[], make: Visitor<A, B>) => B[];
export const filter = builtIn(Array.prototype, 'filter') as <A>(list: readonly A[], keep: Visitor<A, unknown>) => A[];
export const find = builtIn(Array.prototype, 'find') as <A>(list: A[], test: Visitor<A, boolean>) => A | undefined;
export const some = builtIn(Array.prototype, 'some') as <A>(list: readonly A[], test: Visitor<A, boolean>) => boolean;
export const join = builtIn(Array.prototype, 'join') as (list: readonly unknown[], separator: string) => string;
export const sourceOf = builtIn<string>(Function.prototype, 'toString');

function withOwnMethods<Class extends { prototype: object }>(subclass: Class): Class {
  const inherited = getPrototypeOf(subclass.prototype) as object;
  for (const key of ['get', 'set', 'has']) define(subclass.prototype, key, ownDescriptor(inherited, key)?.value);
  return subclass;
}

export const SafeMap = withOwnMethods(class<K, V> extends Map<K, V> {});
export const SafeWeakMap = withOwnMethods(class<K extends object, V> extends WeakMap<K, V> {});

/** Seconds on a clock that fake timers leave alone. */
export const uptime = process.uptime;
