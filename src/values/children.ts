// What an object holds, a page at a time. No getter and no trap is run.
import { type Cell, cellOf } from './contents';
import { withInternals } from './internals';
import { isObject } from './intrinsics';
import { IDENTIFIER, unwrapped } from './members';
import { type Property, recordedShapes, type Shape, shapeOf } from './shape';

const MAX_FIELDS = 1000;

export interface Child {
  name: string;
  /** The code that follows the object's to reach it, such as `.total` or `[3]`. An entry of a collection has none. */
  access?: string;
  value?: unknown;
  isAccessor: boolean;
}

export interface Page {
  start: number;
  count: number;
  /** Without it, the items come first, and the properties follow. */
  only?: 'items' | 'properties';
}

/** An object's own properties, hidden ones too, its #private fields, and the items of a list. */
export function ownFields(value: unknown): Child[] {
  const shape = shapeFor(value, MAX_FIELDS);
  const items = shape?.contents.kind === 'array' ? itemsIn(shape) : [];
  return [...items, ...(shape?.properties.map(propertyChild) ?? [])].slice(0, MAX_FIELDS);
}

/** How many items a list or a collection has. Each entry of a map makes two. */
export function itemCountOf(value: object): number | undefined {
  const contents = shapeFor(value, 0)?.contents;
  if (!contents || !('size' in contents)) return undefined;
  if (recordedShapes.has(value)) return contents.cells.length;
  return hasPairs(contents) ? 2 * contents.size : contents.size;
}

export function membersOf(value: object, { start, count, only }: Page): Child[] {
  const end = start + count;
  const list = only === 'items' && !recordedShapes.has(value) ? shapeFor(value, 0)?.contents : undefined;
  if (list?.kind === 'array') return itemsAt(unwrapped(value) as object, start, Math.min(end, list.size));
  const shape = shapeFor(value, Math.max(end, only === 'properties' ? MAX_FIELDS : 0));
  if (!shape) return [];
  const isListed = (wanted: Page['only']): boolean => only === undefined || only === wanted;
  // The result of a promise is no item of a list.
  const items = isListed('size' in shape.contents ? 'items' : 'properties') ? itemsIn(shape) : [];
  return [...items, ...(isListed('properties') ? shape.properties.map(propertyChild) : [])].slice(start, end);
}

function shapeFor(value: unknown, limit: number): Shape | undefined {
  const target = unwrapped(value);
  if (!isObject(target)) return undefined;
  return withInternals(() => shapeOf(target, { limit, withHidden: limit > 0 && typeof target !== 'function' }));
}

/** A page from the middle of a long list costs no more than the first. Its holes are left out. */
function itemsAt(list: object, start: number, end: number): Child[] {
  const items: Child[] = [];
  for (let index = start; index < end; index++) {
    const cell = cellOf(list, index);
    if (cell) items.push(childOf(`${index}`, `[${index}]`, cell));
  }
  return items;
}

function itemsIn({ contents }: Shape): Child[] {
  return contents.cells.map((cell, at) => {
    if (contents.kind === 'array') return childOf(`${contents.indexes[at]}`, `[${contents.indexes[at]}]`, cell);
    if (hasPairs(contents)) return childOf(`[${at >> 1}].${at % 2 ? 'value' : 'key'}`, undefined, cell);
    return childOf(contents.kind === 'promise' ? '[result]' : `[${at}]`, undefined, cell);
  });
}

function hasPairs(contents: Shape['contents']): boolean {
  return contents.kind === 'map' || (contents.kind === 'iterator' && contents.hasPairs);
}

function propertyChild(property: Property): Child {
  const { key, isPrivate } = property;
  if (typeof key === 'symbol') return childOf(`[${String(key)}]`, undefined, property);
  return childOf(key, isPrivate || IDENTIFIER.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`, property);
}

function childOf(name: string, access: string | undefined, { value, accessor }: Cell): Child {
  return accessor ? { name, access, isAccessor: true } : { name, access, value, isAccessor: false };
}
