// What only the inspector can see: #private fields, a promise's result, a proxy's target, an iterator's entries.
import type { Runtime, Session } from 'node:inspector';
import { remember } from '../support/lazy';
import { realm, REALM } from '../support/program-realm';
import { isError, withStacksUnwritten } from './error-text';
import {
  define,
  deleteProperty,
  filter,
  find,
  getPrototypeOf,
  isObject,
  map,
  Native,
  ownKeys,
  SafeWeakMap,
  some,
  sourceOf,
} from './intrinsics';
import { chainOf, hasProgramGetter, isClass, ownValue, safeValue } from './lookup';

export interface Slot {
  name: string;
  value?: unknown;
  accessor?: 'Getter' | 'Setter' | 'Getter/Setter';
}

interface RemoteSlot {
  name: string;
  value?: Runtime.RemoteObject;
  get?: Runtime.RemoteObject;
  set?: Runtime.RemoteObject;
}

/** A session on this thread with no domain enabled, and an object through which values cross to and from it. */
interface Link {
  session: Session;
  box: { value?: unknown };
  boxId: string | undefined;
}

const DOOR = '__tsbugValuesDoor';
const MAX_OWN_KEYS = 1000;
// Neither an issue's number nor a link's anchor can declare a member.
const PRIVATE_NAME = /(?:[\s;{}/*]|\b(?:static|get|set|async))#[\p{ID_Start}$_\\]/u;

const getBuiltinModule = process.getBuiltinModule.bind(process);
const mentionsPrivateName = new SafeWeakMap<object, boolean>();
let link: Link | undefined;

/** Every read belongs inside this. The first opens a session, and closing it frees all that the inspector holds. */
export function withInternals<Result>(work: () => Result): Result {
  try {
    return work();
  } finally {
    link?.session.disconnect();
    link = undefined;
  }
}

/** False when no class of the object can have a private member. It costs one look at each class's source. */
export function mayHavePrivateFields(chain: object[]): boolean {
  if (typeof chain[0] === 'function') return mayDeclarePrivate(chain[0]);
  for (let index = 1; index < chain.length; index++) {
    if (mayDeclarePrivate(ownValue(chain[index], 'constructor'))) return true;
  }
  return false;
}

function mayDeclarePrivate(constructor: unknown): boolean {
  if (typeof constructor !== 'function') return false;
  return remember(
    mentionsPrivateName,
    constructor,
    () => isClass(constructor) && PRIVATE_NAME.test(sourceOf(constructor)),
  );
}

export function privateFields(object: object): Slot[] {
  return readSlots(object, 'privateProperties', () => true);
}

/** The named slots, such as `[[PromiseResult]]`, in the order given. Undefined when they cannot be read. */
export function internalSlots(object: object, ...names: string[]): unknown[] | undefined {
  const slots = readSlots(object, 'internalProperties', (name) => some(names, (wanted) => wanted === name));
  return slots.length > 0 ? map(names, (name) => find(slots, (slot) => slot.name === name)?.value) : undefined;
}

function readSlots(object: object, group: string, isWanted: (name: string) => boolean): Slot[] {
  const read = (): Slot[] => {
    link ??= connect();
    if (!link) return [];
    link.box.value = object;
    const { objectId } = callOnBox(link, 'function () { return this.value; }', []);
    const request = { objectId, ownProperties: true, nonIndexedPropertiesOnly: true };
    const reply = post<Record<string, RemoteSlot[] | undefined>>(link.session, 'Runtime.getProperties', request);
    const slots = filter(reply[group] ?? [], ({ name }) => isWanted(name));
    return localSlots(link, slots);
  };
  if (!isSafeToShow(object)) return [];
  return withStacksUnwritten(read).result ?? [];
}

/** The inspector describes the object and the value of each of its properties, and some versions run getters for it. */
function isSafeToShow(object: object): boolean {
  if (chainOf(object).length === 0) return true;
  const keys = ownKeys(object);
  if (keys.length > MAX_OWN_KEYS || !isSafeToDescribe(object) || !isSafeToDescribe(getPrototypeOf(object)))
    return false;
  return withStacksUnwritten(() => !some(keys, (key) => key !== 'stack' && !isSafeToDescribe(ownValue(object, key))))
    .result as boolean;
}

function isSafeToDescribe(value: unknown): boolean {
  if (!isObject(value)) return true;
  const chain = chainOf(value);
  const last = chain[chain.length - 1];
  if (!last) return true;
  const inheritsFromProxy = getPrototypeOf(last) !== null;
  if (inheritsFromProxy || hasProgramGetter(chain, 'splice')) return false;
  if (typeof safeValue(chain, 'splice') === 'function' && hasProgramGetter([value], 'length')) return false;
  if (!isError(chain)) return true;
  const runsGetter = (key: string): boolean => hasProgramGetter(chain, key);
  return withStacksUnwritten(() => !some(['name', 'message', 'stack'], runsGetter)).result ?? true;
}

function localSlots(link: Link, slots: RemoteSlot[]): Slot[] {
  const objectIds = map(
    filter(slots, ({ value }) => value?.objectId),
    ({ value }) => ({ objectId: value?.objectId }),
  );
  if (objectIds.length > 0) callOnBox(link, 'function (...values) { this.value = values; }', objectIds);
  let taken = 0;
  return map(slots, ({ name, value, get, set }): Slot => {
    if (!value) return { name, accessor: get?.objectId ? (set?.objectId ? 'Getter/Setter' : 'Getter') : 'Setter' };
    if (value.objectId) return { name, value: (link.box.value as unknown[])[taken++] };
    const spelling = value.unserializableValue;
    if (spelling === undefined) return { name, value: value.value };
    return { name, value: value.type === 'bigint' ? BigInt(spelling.slice(0, -1)) : Number(spelling) };
  });
}

function connect(): Link | undefined {
  if (!process.features.inspector) return undefined;
  // The inspector evaluates in the main context, and this module may have been loaded into another.
  const holder = realm ?? (getBuiltinModule('node:vm').runInThisContext('this') as object);
  const expression = realm ? `${REALM}.${DOOR}` : DOOR;
  const session = new (getBuiltinModule('node:inspector').Session)();
  const box = { value: undefined };
  if (!define(holder, DOOR, box)) return undefined;
  try {
    session.connect();
    const { result } = post<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression });
    return { session, box, boxId: result.objectId };
  } catch (error) {
    if (ownValue(error, 'code') === 'ERR_ACCESS_DENIED') return undefined; // Node's permission model is on.
    throw error;
  } finally {
    deleteProperty(holder, DOOR);
  }
}

function callOnBox({ session, boxId }: Link, source: string, args: Runtime.CallArgument[]): Runtime.RemoteObject {
  const request = { objectId: boxId, functionDeclaration: source, arguments: args };
  return post<Runtime.CallFunctionOnReturnType>(session, 'Runtime.callFunctionOn', request).result;
}

/** A session on the same thread answers before `post` returns. */
function post<Reply>(session: Session, method: string, params: object): Reply {
  let failure: Error | null = null;
  let reply: object | undefined;
  session.post(method, params, (error, result) => {
    failure = error;
    reply = result;
  });
  if (!reply) throw failure ?? new Native.Error(`The inspector did not answer ${method}.`);
  return reply as Reply;
}
