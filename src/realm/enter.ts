// The way into the realm. This runs with the program's built-ins.
import type { Realm } from '../support/program-realm';
import type * as Create from './create';

/**
 * Takes what it needs now, and gives the function that finds this thread's realm, or makes it from the text of its
 * bundle. It refers to nothing outside itself, as its own text is sent to threads that have nothing of tsbug's.
 */
export function wayIntoRealm(given: NodeJS.Process): (read: () => string) => Realm {
  /* eslint-disable tsbug/no-program-built-ins, @typescript-eslint/unbound-method -- this is where they are taken */
  const { apply } = Reflect;
  const { compileFunction, constants, createContext, Script } = given.getBuiltinModule('node:vm');
  const { runInThisContext } = Script.prototype;
  const run = (code: string): unknown => apply(runInThisContext, new Script(code, { filename: 'node:tsbug' }), []);
  // A test runner may have loaded this into a sandbox, with a `process` of its own.
  const outside = run('this') as typeof globalThis;
  const node = (
    outside === globalThis ? given : (outside.process?.getBuiltinModule?.('node:process') ?? given)
  ) as NodeJS.Process & Record<'binding' | '_linkedBinding', unknown>;
  const { getBuiltinModule, binding, _linkedBinding: linkedBinding } = node;
  /* eslint-enable tsbug/no-program-built-ins, @typescript-eslint/unbound-method */
  return (read) => {
    const known = run('typeof __tsbugRealm__ === "object" && __tsbugRealm__') as Realm | false;
    if (known) return known;
    // A contextified global would answer each use of `Array` or `Object` through an interceptor.
    const parsingContext = createContext(constants.DONT_CONTEXTIFY, { name: 'tsbug' });
    const module = { exports: {} as typeof Create };
    (compileFunction(read(), ['module'], { filename: 'node:tsbug/realm', parsingContext }) as (into: object) => void)(
      module,
    );
    return module.exports.createRealm({ node, getBuiltinModule, binding, linkedBinding, run, compileFunction });
  };
}
