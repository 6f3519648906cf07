// For an older target, a compiler keeps each #private field in a WeakMap, which the class has in its closure.
import { STORE_FILLED } from '../support/lowered-stores';
import { internalSlots, type Slot } from './internals';
import { builtIn, filter, find, map, Native, SafeMap, SafeWeakMap, some, sourceOf, types } from './intrinsics';
import { nameOf, ownValue } from './lookup';

/** A variable that a constructor fills, which may stand for a field. */
interface Store {
  variable: string;
  /** The field, if the compiler's habits tell it. */
  guess: string | undefined;
  /** swc, and Babel before 7.24, store a property descriptor. */
  holdsDescriptor: boolean;
}

interface Field {
  name: string;
  values: object;
  holdsDescriptor: boolean;
}

type NamedStores = [store: string, field: string][];

const FILLED = new Native.RegExp(STORE_FILLED, 'g');
const CONSTRUCTOR = /(?<![\w$.])constructor\s*\(/;
const HELPER = /privateAdd|class_?private_?field_?init/i;
const DESCRIPTOR = /^,?\s*\{\s*(?:writable: ?(?:true|!0),\s*value:|get: ?[\w$ ]+,\s*set: ?[\w$ ]+\s*\})/;
const NUMBERED = /^(.*\D)\d+$/;

const exec = builtIn<RegExpExecArray | null>(RegExp.prototype, 'exec');
const slice = builtIn<string>(String.prototype, 'slice');
const has = builtIn<boolean>(WeakMap.prototype, 'has');
const get = builtIn(WeakMap.prototype, 'get');

const namedByScript = new SafeMap<unknown, NamedStores>();
let fieldsOfClass = new SafeWeakMap<object, Field[]>();
let hasNames = false;

/** What a script's source map says of its stores. That is exact, and serves for minified code too. */
export function nameLoweredFields(scriptId: string, names: NamedStores): void {
  namedByScript.set(scriptId, names);
  fieldsOfClass = new SafeWeakMap();
  hasNames = true;
}

/** Those of `chain[0]`, its base class's first. */
export function loweredFields(chain: object[]): Slot[] {
  const slots: Slot[] = [];
  for (let index = chain.length - 1; index > 0; index--) {
    const constructor = ownValue(chain[index], 'constructor');
    if (typeof constructor !== 'function' || ownValue(constructor, 'prototype') !== chain[index]) continue;
    const fields = filter(fieldsOf(constructor), ({ values }) => has(values, chain[0]));
    for (let at = 0; at < fields.length; at++) slots[slots.length] = slotOf(fields[at] as Field, chain[0] as object);
  }
  return slots;
}

function slotOf({ name, values, holdsDescriptor }: Field, object: object): Slot {
  const value = get(values, object);
  if (!holdsDescriptor) return { name, value, accessor: undefined };
  const isSettable = ownValue(value, 'set') !== undefined;
  if (ownValue(value, 'get')) return { name, value: undefined, accessor: isSettable ? 'Getter/Setter' : 'Getter' };
  return { name, value: ownValue(value, 'value'), accessor: isSettable ? 'Setter' : undefined };
}

function fieldsOf(constructor: object): Field[] {
  let fields = fieldsOfClass.get(constructor);
  if (fields) return fields;
  const stores = filter(storesOf(constructor), ({ guess }) => hasNames || guess !== undefined);
  const slots = stores.length > 0 ? internalSlots(constructor, '[[FunctionLocation]]', '[[Scopes]]') : undefined;
  const scopes = map((slots?.[1] ?? []) as object[], (scope) => ownValue(scope, 'object'));
  const storeIn = (variable: string): object | undefined =>
    find(
      map(scopes, (scope) => ownValue(scope, variable)),
      types.isWeakMap,
    ) as object | undefined;
  const named = namedByScript.get(ownValue(slots?.[0], 'scriptId'));
  const found = map(stores, (store) => ({
    name: named ? find(named, (pair) => pair[0] === store.variable)?.[1] : guessedName(store, stores, storeIn),
    values: storeIn(store.variable),
    holdsDescriptor: store.holdsDescriptor,
  }));
  fields = filter(found, ({ name, values }) => name !== undefined && values) as Field[];
  // V8 shows scopes only while a debugger is on, and one may come later.
  if (stores.length === 0 || scopes.length > 0) fieldsOfClass.set(constructor, fields);
  return fields;
}

function storesOf(constructor: object): Store[] {
  const source = sourceOf(constructor);
  const stores: Store[] = [];
  // The methods above the constructor only read the stores.
  FILLED.lastIndex = exec(CONSTRUCTOR, source)?.index ?? 0;
  for (let match = exec(FILLED, source); match; match = exec(FILLED, source)) {
    const { 1: own, 2: helper, 3: passed } = match;
    const variable = (own ?? passed) as string;
    if (some(stores, (store) => store.variable === variable)) continue;
    const prefix = own === undefined ? exec(HELPER, helper) && '_' : `_${nameOf(constructor)}_`;
    const isKnown = prefix !== null && slice(variable, 0, prefix.length) === prefix;
    stores[stores.length] = {
      variable,
      guess: isKnown ? slice(variable, prefix.length) : undefined,
      holdsDescriptor: own === undefined && !!exec(DESCRIPTOR, slice(source, FILLED.lastIndex, FILLED.lastIndex + 200)),
    };
  }
  return stores;
}

/** The second class in a file to have `#cash` gets `_cash2`. */
function guessedName(
  { variable, guess }: Store,
  all: Store[],
  storeIn: (variable: string) => unknown,
): string | undefined {
  if (guess === undefined) return undefined;
  const stemOf = (name: string): string => exec(NUMBERED, name)?.[1] ?? name;
  const stem = stemOf(variable);
  const hasSibling = some(all, (other) => other.variable !== variable && stemOf(other.variable) === stem);
  return `#${stem !== variable && !hasSibling && storeIn(stem) ? stemOf(guess) : guess}`;
}
