// Reads properties the way the language does, but stops short of anything that would run the program's code.
import { programGlobal } from '../support/program-realm';
import {
  apply,
  type Descriptor,
  getPrototypeOf,
  isAccessor,
  isObject,
  ownDescriptor,
  some,
  sourceOf,
  types,
} from './intrinsics';

const MAX_CHAIN = 100;

/** The object and its prototypes, up to the first proxy. */
export function chainOf(object: object | null): object[] {
  const chain: object[] = [];
  for (let link = object; link && !types.isProxy(link) && chain.length < MAX_CHAIN; link = getPrototypeOf(link)) {
    chain[chain.length] = link;
  }
  return chain;
}

export function findDescriptor(chain: object[], key: PropertyKey): Descriptor | undefined {
  for (const link of chain) {
    const descriptor = ownDescriptor(link, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

export function ownValue(object: unknown, key: PropertyKey): unknown {
  if (!isObject(object) || types.isProxy(object)) return undefined;
  const descriptor = ownDescriptor(object, key);
  return descriptor && !isAccessor(descriptor) ? descriptor.value : undefined;
}

export function isNativeFunction(value: unknown): boolean {
  if (typeof value !== 'function' || types.isProxy(value) || !sourceOf(value).endsWith('{ [native code] }'))
    return false;
  const name = ownValue(value, 'name');
  return typeof name !== 'string' || !name.startsWith('bound ');
}

/** The value of `chain[0][key]`, unless a getter of the program's stands in the way. */
export function safeValue(chain: object[], key: PropertyKey): unknown {
  const descriptor = findDescriptor(chain, key);
  if (!descriptor || !isAccessor(descriptor)) return descriptor?.value;
  if (!descriptor.get || !isBuiltInGetter(chain, key, descriptor.get)) return undefined;
  try {
    return apply(descriptor.get, chain[0], []);
  } catch {
    return undefined; // A built-in getter refuses an object that only inherits from its class.
  }
}

export function hasProgramGetter(chain: object[], key: PropertyKey): boolean {
  const descriptor = findDescriptor(chain, key);
  return !!descriptor && isAccessor(descriptor) && !!descriptor.get && !isBuiltInGetter(chain, key, descriptor.get);
}

function isBuiltInGetter(chain: object[], key: PropertyKey, getter: unknown): boolean {
  if (isNativeFunction(getter)) return true;
  // Node writes this class in JavaScript, and loads it when the global is first read.
  if (!some(chain, (link) => ownValue(link, Symbol.toStringTag) === 'DOMException')) return false;
  const { DOMException } = programGlobal;
  return typeof DOMException === 'function' && ownDescriptor(DOMException.prototype, key)?.get === getter;
}

export function nameOf(fn: unknown): string {
  const name = ownValue(fn, 'name');
  return typeof name === 'string' ? name : '';
}

/** The name of the nearest named class that `chain[0]` is an instance of. */
export function classNameOf(chain: object[]): string | undefined {
  for (const link of chain) {
    const constructor = ownValue(link, 'constructor');
    if (typeof constructor !== 'function' || nameOf(constructor) === '') continue;
    const prototype = ownValue(constructor, 'prototype');
    for (let index = 1; index < chain.length; index++) if (chain[index] === prototype) return nameOf(constructor);
  }
  return undefined;
}

export function isClass(value: unknown): boolean {
  if (typeof value !== 'function' || types.isProxy(value)) return false;
  return ownDescriptor(value, 'prototype')?.writable === false && sourceOf(value).startsWith('class');
}
