// The objects that a snapshot hands out: read-only proxies that answer from a kept shape, and never from the original.
import { remember } from '../support/lazy';
import { type Contents, isIndex } from './contents';
import { apply, isAccessor, isObject, Native, SafeWeakMap } from './intrinsics';
import { chainOf, findDescriptor, isNativeFunction } from './lookup';
import { recordedShapes, type Shape } from './shape';

type Method = (...args: unknown[]) => unknown;
type Found = { value?: unknown; isEnumerable: boolean } | 'absent' | 'unknown';

function notRecorded(what: string): never {
  throw new Native.Error(`${what} was not recorded.`);
}

function readOnly(): never {
  throw new Native.Error('A recorded value cannot be changed.');
}

const WRITE_TRAPS = { set: readOnly, defineProperty: readOnly, deleteProperty: readOnly, setPrototypeOf: readOnly };
const refuse = (): never => notRecorded('This value');

/** Stands for whatever was not copied. */
export const NOT_RECORDED: object = new Native.Proxy(
  {},
  {
    ...WRITE_TRAPS,
    // Returning a value from an async function reads its `then`.
    get: (_, key) => (key === 'then' ? undefined : refuse()),
    has: refuse,
    ownKeys: refuse,
    getOwnPropertyDescriptor: refuse,
    getPrototypeOf: refuse,
  },
);

recordedShapes.set(NOT_RECORDED, {
  contents: { kind: 'text', cells: [], text: '[not recorded]' },
  prototype: null,
  className: undefined,
  tag: '',
  properties: [],
  omitted: 0,
  isBuffer: false,
  inspector: undefined,
});

// An object and all its copies share a token, so that a copy can be looked up in a recorded Map or Set.
const identities = new SafeWeakMap<object, object>();

export function recordedCopy(original: object, shape: Shape): object {
  const copy = new Native.Proxy(
    shape.contents.kind === 'array' && !shape.contents.elementType ? [] : {},
    new Reader(shape),
  );
  recordedShapes.set(copy, shape);
  identities.set(
    copy,
    remember(identities, original, () => ({})),
  );
  return copy;
}

class Reader implements ProxyHandler<object> {
  constructor(private readonly shape: Shape) {}

  get(_: object, key: string | symbol): unknown {
    const found = this.own(key);
    if (typeof found === 'object') return found.value;
    const { contents, prototype } = this.shape;
    if (key === 'then' && contents.kind !== 'object') return undefined;
    const builtIn = builtInProperties(contents);
    if (typeof key === 'string' && Object.hasOwn(builtIn, key)) return builtIn[key];
    if (key === Symbol.toStringTag) return this.shape.tag || undefined;
    const inherited = findDescriptor(chainOf(prototype), key);
    if (!inherited) return found === 'absent' ? undefined : NOT_RECORDED;
    // What a prototype holds now, or a getter works out now, is today's value.
    if (isAccessor(inherited) || typeof inherited.value !== 'function') return NOT_RECORDED;
    return key === 'constructor' ? inherited.value : this.method(key, inherited.value as Method);
  }

  has(_: object, key: string | symbol): boolean {
    const found = this.own(key);
    if (typeof found === 'object' || findDescriptor(chainOf(this.shape.prototype), key)) return true;
    return found === 'unknown' && notRecorded(`Property ${String(key)}`);
  }

  ownKeys(target: object): (string | symbol)[] {
    const { contents, properties, omitted } = this.shape;
    if (omitted !== 0 || contents.kind === 'proxy' || (contents.kind === 'array' && !isWhole(contents))) {
      notRecorded('The full list of keys');
    }
    const indexes = contents.kind === 'array' ? contents.indexes.map(String) : [];
    const keys = properties.filter(({ isPrivate }) => !isPrivate).map(({ key }) => key);
    return [...indexes, ...(Array.isArray(target) ? ['length'] : []), ...keys];
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    if (key === 'length' && Array.isArray(target)) return { value: this.get(target, key), writable: true };
    const found = this.own(key);
    if (found === 'unknown') notRecorded(`Property ${String(key)}`);
    return found === 'absent' ? undefined : { value: found.value, enumerable: found.isEnumerable, configurable: true };
  }

  getPrototypeOf(): object | null {
    return this.shape.prototype;
  }

  private own(key: string | symbol): Found {
    const { contents, properties, omitted } = this.shape;
    if (contents.kind === 'array' && isIndex(key)) {
      const index = Number(key);
      const cell = contents.cells[contents.indexes.indexOf(index)];
      if (cell) return { value: cell.value, isEnumerable: true };
      return index >= contents.knownLength && index < contents.size ? 'unknown' : 'absent';
    }
    const property = properties.find((candidate) => candidate.key === key && !candidate.isPrivate);
    if (property) return property;
    // What a proxy's traps would have answered cannot be known.
    return omitted === 0 && contents.kind !== 'proxy' ? 'absent' : 'unknown';
  }

  /** Built-in methods need a real Map or Date to work on, and would give wrong answers from part of one. */
  private method(key: string | symbol, method: Method): Method {
    const { contents, isBuffer } = this.shape;
    if (contents.kind === 'object' || contents.kind === 'error' || contents.kind === 'arguments') return method;
    if (!isNativeFunction(method) && !isBuffer) return method;
    if ((contents.kind === 'map' || contents.kind === 'set') && (key === 'get' || key === 'has')) {
      return (wanted) => lookUp(contents, key, wanted);
    }
    const isPlainArray = contents.kind === 'array' && !contents.elementType;
    if (isPlainArray && (isWhole(contents) || key === 'at' || key === 'slice')) return method;
    return (...args) => apply(method, revived(this.shape) ?? notRecorded(`All that ${String(key)} needs`), args);
  }
}

Object.assign(Reader.prototype, WRITE_TRAPS);

function isWhole(contents: Contents): boolean {
  if (contents.kind === 'array') return contents.knownLength === contents.size;
  return !('size' in contents) || contents.cells.length === contents.size * (contents.kind === 'map' ? 2 : 1);
}

function builtInProperties(contents: Contents): Record<string, unknown> {
  switch (contents.kind) {
    case 'array':
      return { length: contents.size };
    case 'map':
    case 'set':
      return { size: contents.size };
    case 'bytes':
      return { byteLength: contents.size };
    case 'regexp':
      return { source: contents.source, flags: contents.flags };
    case 'error':
      return { name: contents.name, message: contents.message, stack: contents.stack };
    default:
      return {};
  }
}

function lookUp(contents: Contents, method: 'get' | 'has', wanted: unknown): unknown {
  const identity = (value: unknown): unknown => (isObject(value) ? (identities.get(value) ?? value) : value);
  const step = contents.kind === 'map' ? 2 : 1;
  const keys = contents.cells.filter((_, index) => index % step === 0).map(({ value }) => identity(value));
  if (wanted === NOT_RECORDED) refuse();
  const at = keys.findIndex((key) => [key].includes(identity(wanted)));
  if (at >= 0) return method === 'has' || contents.cells[at * step + 1]?.value;
  const isCertain = isWhole(contents) && !(isObject(wanted) && keys.includes(NOT_RECORDED));
  if (isCertain) return method === 'has' ? false : undefined;
  return method === 'has' ? notRecorded('This entry') : NOT_RECORDED;
}

/** A fresh built-in object with the recorded contents, if all of them were recorded. */
function revived({ contents, isBuffer }: Shape): object | undefined {
  if (!isWhole(contents)) return undefined;
  const values = contents.cells.map(({ value }) => value);
  switch (contents.kind) {
    case 'map':
      return new Native.Map(values.flatMap((key, at) => (at % 2 === 0 ? [[key, values[at + 1]] as const] : [])));
    case 'set':
      return new Native.Set(values);
    case 'date':
      return new Native.Date(contents.time);
    case 'regexp':
      return new Native.RegExp(contents.source, contents.flags);
    case 'boxed':
      return Object(contents.primitive) as object;
    case 'array': {
      const TypedArray = Reflect.get(globalThis, contents.elementType ?? '') as new (items: unknown[]) => object;
      return isBuffer ? Native.Buffer.from(values as number[]) : new TypedArray(values);
    }
    default:
      return undefined;
  }
}
