// Builds an inert object that util.inspect prints as it would print the original. It has no getter, no trap and no
// more items than are to be shown, so util.inspect can be let loose on it.
import type { Cell, Contents } from './contents';
import { headingText } from './error-text';
import { builtIn, create, define, deleteProperty, join, map, Native, setPrototypeOf, some } from './intrinsics';
import type { Property, Shape } from './shape';

/** What a stand-in needs from the walk that it is part of. */
export interface Maker {
  items: number;
  showsStacks: boolean;
  /** What to put in place of a value inside the object. */
  child(value: unknown): unknown;
  /** Text of the program's, made safe and short. */
  text(text: string): string;
  /** A value that prints as just this text. */
  literal(text: string, style?: string): object;
  noteCut(): void;
}

// A Unicode noncharacter. It flags what util.inspect has no way to print, and `resolveMarks` then rewrites those places.
const MARK = '\ufdd0';
// eslint-disable-next-line no-control-regex -- a key may be wrapped in colour codes
const MARKED_KEY = /(?:\x1b\[\d+m)?'\ufdd0+([^']*)'(?:\x1b\[\d+m)?: /g;
const MARKED_SIZE = /\ufdd0(\d+)\ufdd0(\(\d+\))?/g;

const SHOWN_THOUGH_HIDDEN = ['cause', 'errors', 'error', 'suppressed'];

const mapSet = builtIn(Map.prototype, 'set');
const setAdd = builtIn(Set.prototype, 'add');
const mapEntries = builtIn<object>(Map.prototype, 'entries');
const mapValues = builtIn<object>(Map.prototype, 'values');
const setValues = builtIn<object>(Set.prototype, 'values');
const setEntries = builtIn<object>(Set.prototype, 'entries');
const nothing = (): void => {};

export function resolveMarks(text: string): string {
  if (!text.includes(MARK)) return text;
  const size = (_: string, real: string, shown?: string): string => (shown ? `(${real})` : '');
  return text.replace(MARKED_KEY, '$1').replace(MARKED_SIZE, size);
}

export function standIn(shape: Shape, maker: Maker): object {
  const { contents } = shape;
  const inherited = create(null) as object;
  const body = bodyOf(contents, maker, inherited);
  if (contents.kind === 'proxy' || contents.kind === 'revoked' || contents.kind === 'text') return body;
  if (contents.kind !== 'iterator') disguise(body, inherited, shape, maker);

  let shown = 0;
  let omitted = shape.omitted === 'unread' ? 0 : shape.omitted === 'many' ? Infinity : shape.omitted;
  for (const property of shape.properties) {
    if (property.isEnumerable && shown++ >= maker.items) omitted++;
    else addProperty(body, property, contents, maker);
  }
  if (omitted > 0) {
    maker.noteCut();
    const count = omitted === Infinity ? '' : `${omitted} `;
    addLabelled(body, '... ', maker.literal(`${count}more ${omitted === 1 ? 'property' : 'properties'}`));
  }
  return body;
}

/** Gives the body a prototype that has the original's class name and tag, and nothing of the program's. */
function disguise(body: object, inherited: object, shape: Shape, maker: Maker): void {
  const { contents, prototype } = shape;
  const isCollection = contents.kind === 'map' || contents.kind === 'set';
  const isShortened =
    contents.kind === 'array' && (body as unknown[]).length < contents.size && shape.className !== 'Array';
  const isCut = isShortened || (isCollection && contents.size > itemCount(contents, maker));
  let className = contents.kind === 'module' ? '[Module: null prototype]' : shape.className;
  let tag = contents.kind === 'module' ? '' : maker.text(shape.tag);
  if (isCut) {
    // util.inspect would print the size of the body.
    if (tag === className) tag = '';
    className = `${className ?? '[null prototype]'}${MARK}${contents.size}${MARK}`;
  }
  if (className !== undefined) {
    const constructor = function (): void {};
    define(constructor, 'name', maker.text(className));
    constructor.prototype = inherited;
    define(inherited, 'constructor', constructor);
  }
  const hasPrototype = prototype !== null || className !== undefined;
  setPrototypeOf(body, hasPrototype ? inherited : null);
  if (tag !== '') define(hasPrototype ? inherited : body, Symbol.toStringTag, tag);
}

function addProperty(body: object, property: Property, contents: Contents, maker: Maker): void {
  const { key, isEnumerable, isPrivate } = property;
  const isOfError = contents.kind === 'error';
  if (!isEnumerable && !(isOfError && some(SHOWN_THOUGH_HIDDEN, (shown) => shown === key))) return;
  if (isPrivate) return addLabelled(body, `${key as string}: `, shownValue(property, maker));
  // util.inspect looks for these two in the stack, so they have to be the very text that is there.
  const isHeading = isOfError && (key === 'name' || key === 'message');
  if (isHeading && typeof property.value !== 'string')
    return addLabelled(body, `${key}: `, shownValue(property, maker));
  const value = isHeading ? maker.text(property.value as string) : shownValue(property, maker);
  define(body, shownKey(key, maker), value, isEnumerable);
}

/** util.inspect escapes keys itself, but prints them at any length. */
function shownKey(key: string | symbol, maker: Maker): string | symbol {
  const text = typeof key === 'string' ? key : (key.description ?? '');
  if (text.length > 200) return typeof key === 'string' ? maker.text(key) : Symbol(maker.text(text));
  return key;
}

function shownValue(cell: Cell & { isUninitialized?: boolean }, maker: Maker): unknown {
  if (cell.isUninitialized) return maker.literal('<uninitialized>', 'special');
  return cell.accessor ? maker.literal(`[${cell.accessor}]`, 'special') : maker.child(cell.value);
}

/** Adds an entry that prints as `label` and then the value. A class and its parent may both have a `#name`. */
function addLabelled(body: object, label: string, value: unknown): void {
  let key = MARK + label;
  while (key in body) key = MARK + key;
  define(body, key, value, true);
}

function itemCount(contents: Contents, maker: Maker): number {
  const isPaired = contents.kind === 'map' || (contents.kind === 'iterator' && contents.hasPairs);
  return Math.min(maker.items, contents.cells.length / (isPaired ? 2 : 1));
}

function bodyOf(contents: Contents, maker: Maker, inherited: object): object {
  const cell = (index: number): unknown => shownValue(contents.cells[index] ?? {}, maker);
  if ('size' in contents && contents.kind !== 'array' && contents.size > itemCount(contents, maker)) maker.noteCut();
  switch (contents.kind) {
    case 'array':
      define(inherited, Symbol.iterator, nothing);
      return arrayBody(contents, maker);
    case 'map':
    case 'set':
    case 'iterator':
      return collectionBody(contents, maker, inherited);
    case 'bytes': {
      if (contents.cells.length < Math.min(contents.size, maker.items))
        return labelledBody('byteLength: ', contents.size);
      // Untouched pages of a new buffer cost nothing, so it can have the full length.
      const bytes = new Native.Uint8Array(contents.size);
      bytes.set(map(contents.cells, ({ value }) => value as number));
      define(inherited, 'byteLength', contents.size);
      return bytes.buffer;
    }
    case 'view':
      define(inherited, 'byteLength', contents.byteLength);
      define(inherited, 'byteOffset', contents.byteOffset);
      define(inherited, 'buffer', cell(0));
      return new Native.DataView(new Native.ArrayBuffer(0));
    case 'date':
      return new Native.Date(contents.time);
    case 'regexp': {
      const body = new Native.RegExp('');
      define(body, 'source', maker.text(contents.source));
      define(body, 'flags', contents.flags);
      return body;
    }
    case 'boxed': {
      const shown = maker.child(contents.primitive);
      return typeof shown === 'object' ? labelledBody('', shown) : (Object(shown) as object);
    }
    case 'error':
      return errorBody(contents, maker);
    case 'function':
      define(inherited, 'name', maker.text(contents.superName));
      return functionBody(contents, maker);
    case 'promise':
      // A real promise would be seen by the program's async hooks, and a rejected one by its handlers.
      if (contents.state === 'fulfilled') return labelledBody('', cell(0));
      if (contents.state === 'rejected') return labelledBody('<rejected> ', cell(0));
      return labelledBody('', maker.literal(`<${contents.state}>`, 'special'));
    case 'proxy':
      return new Native.Proxy(cell(0) as object, cell(1) as object);
    case 'revoked':
      return maker.literal('<Revoked Proxy>', 'special');
    case 'text':
      return maker.literal(contents.text, 'special');
    case 'weak':
      return new Native.WeakMap();
    case 'arguments':
      return emptyArguments();
    case 'module':
    case 'object':
      return {};
  }
}

function labelledBody(label: string, value: unknown): object {
  const body = create(null) as object;
  addLabelled(body, label, value);
  return body;
}

function emptyArguments(): object {
  // eslint-disable-next-line prefer-rest-params -- an arguments object is what is wanted
  return arguments;
}

function arrayBody({ cells, indexes, size, knownLength }: Contents & { kind: 'array' }, maker: Maker): object {
  const body: unknown[] = [];
  // Passing through the greatest length makes V8 store it sparsely, where it would allocate every slot.
  if (size > 10_000) body.length = 2 ** 32 - 1;
  const count = Math.min(cells.length, maker.items);
  let entries = 0;
  for (let at = 0; at < count; at++) {
    const index = indexes[at] as number;
    entries += index === (indexes[at - 1] ?? -1) + 1 ? 1 : 2;
    define(body, index, shownValue(cells[at] as Cell, maker), true);
  }
  const end = (indexes[count - 1] ?? -1) + 1;
  const isCut = count < cells.length || knownLength < size;
  if (isCut || entries + (end < size ? 1 : 0) > maker.items) maker.noteCut();
  if (isCut && entries < maker.items) {
    // A snapshot kept fewer items than can be shown, and the rest must not print as holes.
    define(body, end, maker.literal(`... ${size - end} more item${size - end > 1 ? 's' : ''} [not recorded]`), true);
    body.length = end + 1;
    return body;
  }
  // Columns are aligned to the right if the item behind the last one shown is a number too.
  if (isCut) define(body, end, body[end - 1], true);
  body.length = size;
  return body;
}

function collectionBody(contents: Contents & { size: number }, maker: Maker, inherited: object): object {
  const isIterator = contents.kind === 'iterator';
  const isMap = contents.kind === 'map' || (isIterator && contents.of === 'Map');
  const step = contents.kind === 'map' || (isIterator && contents.hasPairs) ? 2 : 1;
  const body = isMap ? new Native.Map() : new Native.Set();
  const count = itemCount(contents, maker);
  const cell = (index: number): unknown => shownValue(contents.cells[index] as Cell, maker);
  for (let index = 0; index < count; index++) {
    if (!isMap) setAdd(body, cell(index * step));
    else mapSet(body, step === 2 ? cell(index * 2) : index, cell(index * step + step - 1));
  }
  if (!isIterator) {
    define(inherited, 'size', contents.size);
    define(inherited, Symbol.iterator, () => (isMap ? mapEntries(body) : setValues(body)));
    if (contents.size > count && count < maker.items) {
      define(inherited, 'size', count);
      addLabelled(body, '... ', maker.literal(`${contents.size - count} more items [not recorded]`));
    }
    return body;
  }
  const iterate = isMap ? (step === 2 ? mapEntries : mapValues) : step === 2 ? setEntries : setValues;
  const iterator = iterate(body);
  if (contents.size > count) addLabelled(iterator, '... ', maker.literal(`${contents.size - count} more items`));
  return iterator;
}

function errorBody(error: Contents & { kind: 'error' }, maker: Maker): object {
  const body = new Native.Error();
  const heading = { name: maker.text(error.name), message: maker.text(error.message) };
  const stack = maker.showsStacks ? error.stack : undefined;
  // Cut on its own, a long message leaves room for the frames.
  const at = stack && heading.message !== error.message ? stack.indexOf(error.message) : -1;
  const pieces = at < 0 ? [stack ?? ''] : [stack?.slice(0, at), error.message, stack?.slice(at + error.message.length)];
  deleteProperty(body, 'stack');
  define(
    body,
    'stack',
    join(
      map(pieces, (piece) => maker.text(piece ?? '')),
      '',
    ) || headingText(heading),
  );
  define(body, 'name', heading.name);
  define(body, 'message', heading.message);
  return body;
}

function functionBody(fn: Contents & { kind: 'function' }, maker: Maker): object {
  const plain = fn.isGenerator ? function* () {} : () => {};
  const async = fn.isGenerator ? async function* () {} : async () => {};
  const body = fn.isClass ? class {} : fn.isAsync ? async : plain;
  define(body, 'name', maker.text(fn.name));
  return body;
}
