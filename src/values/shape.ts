// One level of an object as plain data, read without running the program's code. The printer and snapshots both walk
// by it, and a snapshot is nothing more than kept shapes.
import { type Cell, cellOf, type Contents, contentsOf, isIndex } from './contents';
import { mayHavePrivateFields, privateFields, type Slot } from './internals';
import {
  CUSTOM_INSPECT,
  enumerableNames,
  filter,
  getOwnPropertySymbols,
  hasOwn,
  inspect,
  map,
  Native,
  ownDescriptor,
  ownKeys,
  SafeWeakMap,
} from './intrinsics';
import { chainOf, classNameOf, ownValue, safeValue } from './lookup';
import { loweredFields } from './lowered-fields';

export interface Property extends Cell {
  key: string | symbol;
  isEnumerable: boolean;
  isPrivate?: boolean;
  isUninitialized?: boolean;
}

export interface Shape {
  contents: Contents;
  prototype: object | null;
  className: string | undefined;
  tag: string;
  properties: Property[];
  /** How many enumerable properties were left out: a count, `many`, or `unread` for those of a long list. */
  omitted: number | 'many' | 'unread';
  isBuffer: boolean;
  /** The object's custom inspect method, if it has one. */
  inspector: ((...args: unknown[]) => unknown) | undefined;
  /** In a snapshot, what that method returned at the time. */
  inspected?: Cell;
}

export interface Reading {
  /** The most items, and the most properties, to read. With 0, just enough is read to print `[Object]` or `{}`. */
  limit: number;
  withHidden?: boolean;
  /** Do not count the keys of an object that was found to be huge before. V8 can only list all of them. */
  isHurried?: boolean;
}

const LONG_LIST = 1000;
const HUGE_KEY_COUNT = 10_000;

const bufferInspector = ownValue(Native.Buffer.prototype, CUSTOM_INSPECT);
const firstKeysOfHuge = new SafeWeakMap<object, string[]>();

/** The shapes behind the objects that snapshots hand out. */
export const recordedShapes = new SafeWeakMap<object, Shape>();

export function shapeOf(object: object, reading: Reading): Shape {
  const recorded = recordedShapes.get(object);
  if (recorded) return recorded;
  const chain = chainOf(object);
  const contents = contentsOf(object, chain, reading.limit);
  const custom = safeValue(chain, CUSTOM_INSPECT);
  const isBuffer = custom === bufferInspector && contents.kind === 'array';
  const isPrototype = ownValue(ownValue(object, 'constructor'), 'prototype') === object;
  const isCustom = typeof custom === 'function' && custom !== inspect && !isBuffer && !isPrototype;
  const shape: Shape = {
    contents,
    prototype: chain[1] ?? null,
    className: classNameOf(chain),
    tag: tagOf(object, chain),
    properties: [],
    omitted: 0,
    isBuffer,
    inspector: isCustom ? (custom as Shape['inspector']) : undefined,
  };
  if (chain.length === 0) return shape;
  addProperties(shape, object, reading);
  const isLong = 'size' in contents && contents.size > LONG_LIST;
  if (shape.omitted === 0 && !isLong) addPrivateFields(shape, chain, reading.limit);
  return shape;
}

function tagOf(object: object, chain: object[]): string {
  const tag = safeValue(chain, Symbol.toStringTag);
  return typeof tag === 'string' && !ownDescriptor(object, Symbol.toStringTag)?.enumerable ? tag : '';
}

function addProperties(shape: Shape, object: object, { limit, withHidden, isHurried }: Reading): void {
  const { contents, properties } = shape;
  const text = contents.kind === 'boxed' && typeof contents.primitive === 'string' ? contents.primitive : undefined;
  const listLength = contents.kind === 'array' ? contents.size : text?.length;
  if (listLength !== undefined && listLength > LONG_LIST && listLength > limit) {
    shape.omitted = 'unread';
    return;
  }
  const most = limit || 1;
  const known = isHurried || limit === 0 ? firstKeysOfHuge.get(object) : undefined;
  const isKnown = known && known.length > most && known.every((key) => hasOwn(object, key));
  const names = isKnown ? known : contents.kind === 'module' ? moduleNames(object) : enumerableNames(object);
  if (names.length > HUGE_KEY_COUNT)
    firstKeysOfHuge.set(
      object,
      filter(names, (_, index) => index < LONG_LIST),
    );

  let next = 0;
  while (listLength !== undefined && next < names.length && isIndex(names[next] as string)) next++;
  for (; next < names.length && properties.length < most; next++) addProperty(shape, object, names[next] as string);
  let omitted = names.length - next;
  for (const symbol of getOwnPropertySymbols(object)) {
    if (!ownDescriptor(object, symbol)?.enumerable) continue;
    if (properties.length < most) addProperty(shape, object, symbol);
    else omitted++;
  }
  shape.omitted = isKnown ? 'many' : omitted;
  if (shape.omitted === 0 && (withHidden || contents.kind === 'error')) addHiddenProperties(shape, object);
}

/** `Object.keys` throws when an export is not yet initialised. */
function moduleNames(namespace: object): string[] {
  return filter(ownKeys(namespace), (key) => typeof key === 'string') as string[];
}

function addProperty({ contents, properties }: Shape, object: object, key: string | symbol): void {
  if (contents.kind === 'error' && key === 'stack') return; // It is in the contents, read with more care.
  try {
    const cell = cellOf(object, key);
    if (cell)
      properties[properties.length] = {
        key,
        value: cell.value,
        accessor: cell.accessor,
        isEnumerable: cell.isEnumerable,
      };
  } catch (error) {
    if (contents.kind !== 'module') throw error;
    properties[properties.length] = { key, isEnumerable: true, isUninitialized: true };
  }
}

function addHiddenProperties(shape: Shape, object: object): void {
  const { kind } = shape.contents;
  if (kind === 'module') return;
  const keys = ownKeys(object);
  for (let index = keys.length - 1; index >= 0 && shape.properties.length < HUGE_KEY_COUNT; index--) {
    const key = keys[index] as string | symbol;
    if (kind === 'array' && key === 'length') break; // Only indexes come before it.
    if (kind === 'error' && key === 'stack') continue;
    if (!ownDescriptor(object, key)?.enumerable) addProperty(shape, object, key);
  }
}

function addPrivateFields(shape: Shape, chain: object[], limit: number): void {
  const object = chain[0] as object;
  const lowered = loweredFields(chain);
  if (lowered.length === 0 && !mayHavePrivateFields(chain)) return;
  const { properties } = shape;
  const isCollapsed = limit === 0 && typeof object !== 'function' && shape.contents.kind !== 'error';
  if (isCollapsed) {
    // Whatever the fields are, `[Point]` is true where `Point {}` would not be.
    if (shape.contents.kind === 'object') shape.omitted = 'many';
    return;
  }
  const add = ({ name, value, accessor }: Slot): void => {
    properties[properties.length] = { key: name, value, accessor, isEnumerable: true, isPrivate: true };
  };
  if (mayHavePrivateFields(chain)) map(privateFields(object), add);
  map(lowered, add);
}
