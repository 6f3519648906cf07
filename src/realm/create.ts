import { type Realm, REALM } from '../support/program-realm';
import { BundleLoader } from './bundle-loader';
import { defineGlobals, processView } from './globals';
import { findInternals } from './internals';
import { NodeModules } from './node-modules';
import type { Tools } from './tools';
import { prototypePairs, withTrueMembers } from './unstubbed';

// Programs load these too, and may stub them before the transform asks for them.
const TAKEN_AT_ONCE = ['node:fs', 'node:module', 'node:path', 'node:url', 'node:util', 'node:vm'];

/** Furnishes the bare context that this runs in, and makes it known to the program's. */
export function createRealm(tools: Tools): Realm {
  const { node, getBuiltinModule, compileFunction, run } = tools;
  const realm: Realm = {
    global: run('this') as Realm['global'],
    builtIns: {},
    load: (path, compiled) => bundles.load(path, compiled),
    run: (source, path) => bundles.run(source, path),
    withoutStubs: (work) => withTrueMembers(prototypes, () => withTrueMembers(modules.pairs(), work)),
    internal: (name) => {
      if (!internals) throw new Error('This Node keeps its internals elsewhere.');
      return internals.requireBuiltin(name);
    },
  };
  (run(`let ${REALM}; (realm) => { ${REALM} = realm; }`) as (realm: Realm) => void)(realm);
  Reflect.set(globalThis, REALM, realm);
  // With no hook here, Node would ask the program's.
  Error.prepareStackTrace = (error, sites) => [error, ...Array.from(sites)].map(String).join('\n    at ');
  const internals = findInternals(tools, realm);
  if (internals) realm.builtIns = internals.primordials;
  // Node aborts if this global is first read from another context.
  const describe = internals?.primordials.ReflectGetOwnPropertyDescriptor;
  (describe ?? realm.global.Reflect.getOwnPropertyDescriptor)(realm.global, 'DOMException');

  // With such a name, a script counts as Node's own in coverage, in stack traces and in any debugger.
  const compile = (source: string, parameters: string[], name: string): ((...args: unknown[]) => void) =>
    compileFunction(source, parameters, { filename: `node:tsbug/${name}`, parsingContext: globalThis }) as () => void;
  const modules = new NodeModules(getBuiltinModule, compile, () => ownProcess, internals);
  const ownProcess: NodeJS.Process = processView(node, modules, internals);
  const bundles = new BundleLoader(modules, compile, realm);
  const prototypes = internals ? prototypePairs(internals) : [];
  withTrueMembers(prototypes, () => {
    defineGlobals(ownProcess, internals);
    for (const name of TAKEN_AT_ONCE) modules.get(name);
  });
  return realm;
}
