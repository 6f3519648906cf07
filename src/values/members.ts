import { programBuiltIn } from '../support/program-realm';
import { withInternals } from './internals';
import { getPrototypeOf, isArray, isObject, ownKeys, types } from './intrinsics';
import { chainOf, isClass, nameOf, ownValue } from './lookup';
import { recordedShapes, shapeOf } from './shape';

const MAX_NAMES = 5000;
const MAX_FIELDS = 1000;
const MAX_PROXY_HOPS = 20;
export const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u;

/** The own and inherited names that can follow a dot. */
export function propertyNames(value: unknown): string[] {
  const names = new Set<string>();
  for (const link of linksOf(value)) {
    for (const key of keysOf(link)) {
      if (names.size === MAX_NAMES) break;
      if (typeof key === 'string' && IDENTIFIER.test(key)) names.add(key);
    }
  }
  return [...names];
}

/** An object's methods, nearest first. For a class, its instance methods and then each `static name`. */
export function methodNames(value: unknown): string[] {
  const target = unwrapped(value);
  const instanceMethods = typeof target === 'function' ? methodsOf(linksOf(ownValue(target, 'prototype'))) : [];
  if (!isClass(target) && instanceMethods.length === 0) return methodsOf(linksOf(target));
  const classes = linksOf(target).filter((link) => isObject(ownValue(link, 'prototype')));
  return [...instanceMethods, ...methodsOf(classes).map((name) => `static ${name}`)];
}

/** A proxy's members are taken to be its target's, since asking it would run its traps. */
export function unwrapped(value: unknown): unknown {
  let current = value;
  for (let hops = 0; hops < MAX_PROXY_HOPS && types.isProxy(current); hops++) {
    const { contents } = withInternals(() => shapeOf(current as object, { limit: 0 }));
    if (contents.kind !== 'proxy') break;
    current = contents.cells[0]?.value;
  }
  return current;
}

function linksOf(value: unknown): object[] {
  const target = unwrapped(value);
  if (target === null || target === undefined) return [];
  const recorded = isObject(target) && recordedShapes.get(target);
  return recorded ? [target, ...chainOf(recorded.prototype)] : chainOf(programBuiltIn('Object')(target) as object);
}

function keysOf(link: object): (string | symbol)[] {
  const isList = !types.isProxy(link) && (isArray(link) || types.isTypedArray(link) || types.isStringObject(link));
  const isPrototype = ownValue(link, 'constructor') !== undefined;
  if ((!isList || isPrototype) && !recordedShapes.has(link)) return ownKeys(link);
  // Listing a long list's keys would list every index.
  const { contents, properties } = withInternals(() => shapeOf(link, { limit: MAX_FIELDS }));
  const keys = properties.map(({ key }) => key);
  return contents.kind === 'array' || types.isStringObject(link) ? [...keys, 'length'] : keys;
}

function methodsOf(links: object[]): string[] {
  const seen = new Set<string | symbol>(['constructor']);
  const names: string[] = [];
  for (const link of links) {
    if (isObjectPrototype(link)) break;
    for (const key of keysOf(link).slice(0, MAX_NAMES)) {
      // On Node 20, reading an error's stack would fix its text.
      const isMethod = !seen.has(key) && key !== 'stack' && typeof exportedValue(link, key) === 'function';
      if (isMethod) names.push(typeof key === 'symbol' ? `[${key.description}]` : key);
      seen.add(key);
    }
  }
  return names.slice(0, MAX_NAMES);
}

function exportedValue(link: object, key: string | symbol): unknown {
  try {
    return ownValue(link, key);
  } catch (error) {
    if (types.isModuleNamespaceObject(link)) return undefined; // The export is not yet initialised.
    throw error;
  }
}

/** Of any realm. */
function isObjectPrototype(link: object): boolean {
  return !types.isProxy(link) && getPrototypeOf(link) === null && nameOf(ownValue(link, 'constructor')) === 'Object';
}
