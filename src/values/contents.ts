// What a built-in object holds besides its properties.
import { errorText, type ErrorText, isError } from './error-text';
import { internalSlots } from './internals';
import {
  builtIn,
  enumerableNames,
  find,
  getPrototypeOf,
  hasOwn,
  inspect,
  isAccessor,
  isArray,
  join,
  map,
  Native,
  ownDescriptor,
  ownKeys,
  types,
} from './intrinsics';
import { hasProgramGetter, isClass, nameOf, ownValue, safeValue } from './lookup';

/** A place that holds a value. A snapshot swaps the value for its own copy. */
export interface Cell {
  value?: unknown;
  accessor?: 'Getter' | 'Setter' | 'Getter/Setter' | undefined;
}

export type PromiseStatus = 'pending' | 'fulfilled' | 'rejected';

/** `cells` holds the first items of `size`. For pairs it holds key, value, key, value. */
export type Contents = { cells: Cell[] } & (
  | { kind: 'object' | 'arguments' | 'module' | 'weak' | 'revoked' | 'proxy' }
  | { kind: 'array'; size: number; indexes: number[]; knownLength: number; elementType?: string }
  | { kind: 'map' | 'set' | 'bytes'; size: number }
  | { kind: 'iterator'; size: number; of: 'Map' | 'Set'; hasPairs: boolean }
  | { kind: 'view'; byteLength: unknown; byteOffset: unknown }
  | { kind: 'date'; time: number }
  | { kind: 'regexp'; source: string; flags: string }
  | { kind: 'boxed'; primitive: unknown }
  | ({ kind: 'error' } & ErrorText)
  | { kind: 'function'; name: string; superName: string; isClass: boolean; isAsync: boolean; isGenerator: boolean }
  | { kind: 'promise'; state: PromiseStatus | 'unknown' }
  | { kind: 'text'; text: string }
);

const MAX_HOLES_PROBED = 1000;
const MAX_ITERATOR_SIZE = 10_000;

const typedPrototype = getPrototypeOf(Uint8Array.prototype) as object;
const typedLength = builtIn<number>(typedPrototype, 'length');
const typedName = builtIn<string>(typedPrototype, Symbol.toStringTag);
const timeOf = builtIn<number>(Date.prototype, 'getTime');
const patternOf = builtIn<string>(RegExp.prototype, 'source');
const flagReaders = Object.entries({
  d: 'hasIndices',
  g: 'global',
  i: 'ignoreCase',
  m: 'multiline',
  s: 'dotAll',
  u: 'unicode',
  v: 'unicodeSets',
  y: 'sticky',
}).map(([letter, name]) => ({ letter, isSet: builtIn<boolean>(RegExp.prototype, name) }));
const unboxers = [
  { isKind: types.isNumberObject, unbox: builtIn(Number.prototype, 'valueOf') },
  { isKind: types.isStringObject, unbox: builtIn(String.prototype, 'valueOf') },
  { isKind: types.isBooleanObject, unbox: builtIn(Boolean.prototype, 'valueOf') },
  { isKind: types.isSymbolObject, unbox: builtIn(Symbol.prototype, 'valueOf') },
  { isKind: types.isBigIntObject, unbox: builtIn(BigInt.prototype, 'valueOf') },
];
const collections = { map: collectionReader(new Map()), set: collectionReader(new Set()) };

function collectionReader(sample: Map<unknown, unknown> | Set<unknown>): {
  sizeOf: (collection: object) => number;
  entriesOf: (collection: object) => object;
  next: (iterator: object) => { value: [unknown, unknown] };
} {
  const prototype = getPrototypeOf(sample) as object;
  const next = builtIn<{ value: [unknown, unknown] }>(getPrototypeOf(sample.entries()) as object, 'next');
  return { sizeOf: builtIn(prototype, 'size'), entriesOf: builtIn(prototype, 'entries'), next };
}

export function cellOf(object: object, key: PropertyKey): (Cell & { isEnumerable: boolean }) | undefined {
  const descriptor = ownDescriptor(object, key);
  if (!descriptor) return undefined;
  const isEnumerable = descriptor.enumerable === true;
  if (!isAccessor(descriptor)) return { value: descriptor.value, accessor: undefined, isEnumerable };
  const accessor = descriptor.get ? (descriptor.set ? 'Getter/Setter' : 'Getter') : descriptor.set && 'Setter';
  return { value: undefined, accessor, isEnumerable };
}

/** Reads at most `limit` items. With a limit of 0 it asks the inspector for nothing that a collapsed value hides. */
export function contentsOf(object: object, chain: object[], limit: number): Contents {
  if (types.isProxy(object)) return proxyContents(object);
  if (isArray(object)) return arrayContents(object, limit);
  if (typeof object === 'function') return functionContents(object, chain);
  if (types.isMap(object)) return collectionContents('map', object, limit);
  if (types.isSet(object)) return collectionContents('set', object, limit);
  if (types.isTypedArray(object)) return typedContents(object, limit);
  if (isError(chain)) return { kind: 'error', cells: [], ...errorText(chain) };
  if (types.isDate(object)) return { kind: 'date', cells: [], time: timeOf(object) };
  if (types.isPromise(object))
    return limit > 0 ? promiseContents(object) : { kind: 'promise', cells: [], state: 'unknown' };
  if (types.isRegExp(object)) {
    const flags = join(
      map(flagReaders, ({ letter, isSet }) => (isSet(object) ? letter : '')),
      '',
    );
    return { kind: 'regexp', cells: [], source: patternOf(object), flags };
  }
  if (types.isBoxedPrimitive(object)) {
    return { kind: 'boxed', cells: [], primitive: find(unboxers, ({ isKind }) => isKind(object))?.unbox(object) };
  }
  if (types.isAnyArrayBuffer(object)) return byteContents(object, limit);
  if (types.isDataView(object)) {
    const read = (key: string): unknown => safeValue(chain, key);
    return {
      kind: 'view',
      cells: [{ value: read('buffer') }],
      byteLength: read('byteLength'),
      byteOffset: read('byteOffset'),
    };
  }
  if (types.isMapIterator(object) || types.isSetIterator(object)) return iteratorContents(object, chain, limit);
  if (types.isWeakMap(object) || types.isWeakSet(object)) return { kind: 'weak', cells: [] };
  if (types.isArgumentsObject(object)) return { kind: 'arguments', cells: [] };
  if (types.isModuleNamespaceObject(object)) return { kind: 'module', cells: [] };
  if (types.isExternal(object)) return { kind: 'text', cells: [], text: inspect(object, { colors: false }) };
  return { kind: 'object', cells: [] };
}

function proxyContents(proxy: object): Contents {
  const slots = internalSlots(proxy, '[[Target]]', '[[Handler]]');
  if (!slots) return { kind: 'text', cells: [], text: '[Proxy]' };
  const [target, handler] = slots;
  return handler ? { kind: 'proxy', cells: [{ value: target }, { value: handler }] } : { kind: 'revoked', cells: [] };
}

export function promiseContents(promise: object): Contents & { kind: 'promise' } {
  const [state = 'unknown', value] = internalSlots(promise, '[[PromiseState]]', '[[PromiseResult]]') ?? [];
  return { kind: 'promise', cells: [{ value }], state: state as PromiseStatus | 'unknown' };
}

function functionContents(fn: object, chain: object[]): Contents {
  const flavour = {
    isClass: isClass(fn),
    isAsync: types.isAsyncFunction(fn),
    isGenerator: types.isGeneratorFunction(fn),
  };
  return { kind: 'function', cells: [], name: nameOf(fn), superName: nameOf(chain[1]), ...flavour };
}

function arrayContents(array: unknown[], limit: number): Contents {
  const size = array.length;
  const indexes: number[] = [];
  let next = 0;
  for (; next < size && indexes.length < limit && next - indexes.length < MAX_HOLES_PROBED; next++) {
    if (hasOwn(array, next)) indexes[indexes.length] = next;
  }
  if (next < size && indexes.length < limit) {
    // So many holes mean a sparse array, whose keys are fewer than its indexes.
    for (const key of enumerableNames(array)) {
      if (indexes.length === limit || !isIndex(key)) break;
      if (+key >= next) indexes[indexes.length] = +key;
    }
    next = indexes.length < limit ? size : (indexes[limit - 1] as number) + 1;
  }
  const cells: Cell[] = [];
  for (const index of indexes) cells[cells.length] = cellOf(array, index) as Cell;
  return { kind: 'array', cells, size, indexes, knownLength: next };
}

export function isIndex(key: PropertyKey): boolean {
  return typeof key === 'string' && `${+key >>> 0}` === key && key !== '4294967295';
}

function typedContents(array: NodeJS.TypedArray, limit: number): Contents & { kind: 'array' } {
  const size = typedLength(array);
  const indexes: number[] = [];
  const cells: Cell[] = [];
  for (let index = 0; index < size && index < limit; index++) {
    indexes[index] = index;
    cells[index] = { value: array[index] };
  }
  return { kind: 'array', cells, size, indexes, knownLength: cells.length, elementType: typedName(array) };
}

function byteContents(buffer: ArrayBufferLike, limit: number): Contents {
  try {
    const { cells, size } = typedContents(new Native.Uint8Array(buffer), limit);
    return { kind: 'bytes', cells, size };
  } catch {
    return { kind: 'text', cells: [], text: 'ArrayBuffer { (detached) }' }; // Nothing else makes a view fail.
  }
}

function collectionContents(kind: 'map' | 'set', collection: object, limit: number): Contents {
  const { sizeOf, entriesOf, next } = collections[kind];
  const size = sizeOf(collection);
  const iterator = entriesOf(collection);
  const cells: Cell[] = [];
  for (let count = 0; count < size && count < limit; count++) {
    const entry = next(iterator).value;
    cells[cells.length] = { value: entry[0] };
    if (kind === 'map') cells[cells.length] = { value: entry[1] };
  }
  return { kind, cells, size };
}

function iteratorContents(iterator: object, chain: object[], limit: number): Contents {
  const isAltered = ownKeys(iterator).length > 0 || hasProgramGetter(chain, Symbol.toStringTag);
  if (isAltered) return { kind: 'object', cells: [] };
  // Only util.inspect can count what is left without moving the iterator or describing every entry.
  const outline = inspect(iterator, { maxArrayLength: 0, depth: 0, customInspect: false, showHidden: false });
  const size = Number(/(\d+) more item/.exec(outline)?.[1] ?? 0);
  const hasPairs = outline.includes(' Entries]');
  const isWorthReading = limit > 0 && size > 0 && size <= MAX_ITERATOR_SIZE;
  const entries = (isWorthReading && (internalSlots(iterator, '[[Entries]]')?.[0] as object[] | undefined)) || [];
  const cells: Cell[] = [];
  for (let index = 0; index < entries.length && index < limit; index++) {
    const entry = entries[index] as object;
    if (hasPairs) cells[cells.length] = { value: ownValue(entry, hasOwn(entry, 'key') ? 'key' : 'value') };
    cells[cells.length] = { value: ownValue(entry, 'value') };
  }
  return { kind: 'iterator', cells, size, of: types.isMapIterator(iterator) ? 'Map' : 'Set', hasPairs };
}
