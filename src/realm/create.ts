import { REALM, type Realm } from '../support/program-realm';
import { BundleLoader } from './bundle-loader';
import { defineGlobals, processView } from './globals';
import { findInternals } from './internals';
import { NodeModules } from './node-modules';

// Programs load these too, and may stub them before the transform asks for them.
const TAKEN_AT_ONCE = ['node:fs', 'node:module', 'node:path', 'node:url', 'node:util', 'node:vm'];

/** Furnishes the bare context that this runs in, and makes it known to the program's. `node` is the true `process`. */
export function createRealm(node: NodeJS.Process): Realm {
  const declaration = `let ${REALM}; (realm) => { ${REALM} = realm; return this; }`;
  const declare = node.getBuiltinModule('node:vm').runInThisContext(declaration, 'node:tsbug') as (
    realm: Realm,
  ) => Realm['global'];
  const realm: Realm = {
    global: globalThis,
    builtIns: {},
    load: (path) => bundles.load(path),
    run: (source, path, name) => bundles.run(source, path, name),
    internal: (name) => {
      if (!internals) throw new Error('This Node keeps its internals elsewhere.');
      return internals.requireBuiltin(name);
    },
  };
  realm.global = declare(realm);
  Reflect.set(globalThis, REALM, realm);
  const internals = findInternals(node, realm);
  if (internals) realm.builtIns = internals.primordials;
  // Node aborts if this global is first read from another context.
  (internals?.primordials.ReflectGetOwnPropertyDescriptor ?? realm.global.Reflect.getOwnPropertyDescriptor)(
    realm.global,
    'DOMException',
  );
  const modules = new NodeModules(node, () => ownProcess, internals);
  const ownProcess: NodeJS.Process = processView(node, modules, internals);
  const bundles = new BundleLoader(modules);
  defineGlobals(ownProcess, internals);
  for (const name of TAKEN_AT_ONCE) modules.get(name);
  return realm;
}
