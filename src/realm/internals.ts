// Node's loader of its own modules is in the closure of some functions of `process`, and the inspector sees into closures.
import type { Runtime } from 'node:inspector';
import { lazy } from '../support/lazy';
import { ownList, type Realm, REALM } from '../support/program-realm';
import type { Tools } from './tools';

/** Mostly variables of Node's `internal/bootstrap/realm`. */
export interface Internals {
  requireBuiltin: <Exports>(name: string) => Exports;
  internalBinding: <Binding>(name: string) => Binding;
  /** Gives the function that runs one of Node's modules. */
  compileFunction: (name: string) => (...args: unknown[]) => void;
  sourceOf: (name: string) => string | undefined;
  primordials: Partial<typeof globalThis> & {
    ReflectGetOwnPropertyDescriptor: typeof Reflect.getOwnPropertyDescriptor;
  };
}

interface Line {
  ask(method: string, params: object): unknown;
  disconnect(): void;
}

interface Connection {
  dispatch(message: string): void;
  disconnect(): void;
}

type Binding = (name: 'inspector') => { Connection: new (receive: (message: string) => void) => Connection };

const NEEDED = ['requireBuiltin', 'internalBinding', 'compileFunction', 'primordials'];

/** Undefined in a process with no inspector, and in a Node that keeps them elsewhere. */
export function findInternals(tools: Tools, realm: Realm): Internals | undefined {
  const line = unlessRefused(() => directLine(tools)) ?? unlessRefused(() => sessionLine(tools));
  if (!line) return undefined;
  try {
    realm.door = tools.linkedBinding;
    const evaluation = { expression: `${REALM}.door`, disableBreaks: true };
    const { objectId } = (line.ask('Runtime.evaluate', evaluation) as Runtime.EvaluateReturnType).result;
    const slots = line.ask('Runtime.getProperties', { objectId, ownProperties: true }) as
      Runtime.GetPropertiesReturnType | undefined;
    realm.door = [];
    line.ask('Runtime.callFunctionOn', {
      objectId: ownList(slots?.internalProperties ?? []).find(({ name }) => name === '[[Scopes]]')?.value?.objectId,
      functionDeclaration: `function () { ${REALM}.door = this; }`,
    });
    const scopes = Object.values(realm.door as Record<number, { object: object }>).map(({ object }) => object);
    const found = scopes.find((scope) => NEEDED.every((name) => Object.hasOwn(scope, name))) as Internals | undefined;
    if (!found) return undefined;
    const sources = lazy(() => found.internalBinding<{ natives?: Record<string, string> }>('builtins').natives);
    return { ...found, sourceOf: (name) => sources()?.[name] };
  } finally {
    realm.door = undefined;
    line.disconnect();
  }
}

/** A Session would pass each message through the `toJSON` that a program may have put on `Object.prototype`. */
function directLine({ node, binding }: Tools): Line {
  // With --pending-deprecation, `binding` would print a warning.
  const silences = !Object.hasOwn(node, 'noDeprecation') && Reflect.set(node, 'noDeprecation', true);
  try {
    let reply = '{}';
    const connection = new ((binding as Binding)('inspector').Connection)((message) => (reply = message));
    const ask = (method: string, params: object): unknown => {
      connection.dispatch(JSON.stringify({ id: 1, method, params }));
      return (JSON.parse(reply) as { result?: unknown }).result;
    };
    return { ask, disconnect: () => connection.disconnect() };
  } finally {
    if (silences) Reflect.deleteProperty(node, 'noDeprecation');
  }
}

/** Node's permission model refuses `process.binding`, even where it allows the inspector. */
function sessionLine({ getBuiltinModule }: Tools): Line {
  const session = new (getBuiltinModule('node:inspector').Session)();
  session.connect();
  const ask = (method: string, params: object): unknown => {
    let reply: unknown;
    session.post(method, params, (_error, result) => (reply = result));
    return reply;
  };
  return { ask, disconnect: () => session.disconnect() };
}

function unlessRefused(connect: () => Line): Line | undefined {
  try {
    return connect();
  } catch {
    return undefined; // The realm then makes do with what Node's public modules hold now.
  }
}
