// The way into the realm. This is the only code of the debugger's that runs with the program's built-ins, and uses none.
import type { Realm } from '../support/program-realm';
import type * as Create from './create';

/**
 * This thread's realm, made at the first call from `name`, the bundle whose text `read` gives. The function refers to
 * nothing outside itself, as the debugger sends its text to a program that it attaches to.
 */
export function enterRealm(node: NodeJS.Process, name: string, read: () => string): Realm {
  const vm = node.getBuiltinModule('node:vm');
  const known = vm.runInThisContext('typeof __tsbugRealm__ === "object" && __tsbugRealm__', 'node:tsbug') as
    Realm | false;
  if (known) return known;
  // A contextified global would answer each use of `Array` or `Object` through an interceptor.
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY, { name: 'tsbug' });
  const module = { exports: {} as typeof Create };
  (vm.compileFunction(read(), ['module'], { filename: name, parsingContext: context }) as (into: object) => void)(
    module,
  );
  return module.exports.createRealm(node);
}
