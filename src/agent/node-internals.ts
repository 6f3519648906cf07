import { Session } from 'node:inspector';
import { lazy } from '../support/lazy';
import type { Runtime } from 'node:inspector';

const DOOR = '__tsbugRequire__';

/** Node's own modules close over a `require` that reaches its internals, and the inspector sees into closures. */
const internalRequire = lazy(() => {
  const session = new Session();
  // A session on its own thread is answered before `post` returns.
  const ask = <Reply>(method: string, params: object): Reply => {
    let reply: unknown;
    session.post(method, params, (_error, result) => (reply = result));
    if (reply === undefined) throw new Error(`This Node keeps its internals elsewhere: ${method} failed.`);
    return reply as Reply;
  };
  const member = (objectId: string | undefined, name: string): string | undefined => {
    const reply = ask<Runtime.GetPropertiesReturnType>('Runtime.getProperties', { objectId, ownProperties: true });
    return [...reply.result, ...(reply.internalProperties ?? [])].find((each) => each.name === name)?.value?.objectId;
  };
  session.connect();
  try {
    const expression = "process.getBuiltinModule('node:module')._nodeModulePaths";
    const inLoader = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression, disableBreaks: true }).result;
    const objectId = member(member(member(inLoader.objectId, '[[Scopes]]'), '0'), 'require');
    ask('Runtime.callFunctionOn', { objectId, functionDeclaration: `function () { process.${DOOR} = this; }` });
    return Reflect.get(process, DOOR) as (name: string) => unknown;
  } finally {
    Reflect.deleteProperty(process, DOOR);
    session.disconnect();
  }
});

/** One of Node's internal modules, for what it offers no public way to. */
export function nodeInternal<Exports>(name: string): Exports {
  return internalRequire()(name) as Exports;
}
