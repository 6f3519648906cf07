import { runInThisContext } from 'node:vm';
import type * as Oxc from 'oxc-parser';
import { lazy } from '../support/lazy';

/** Through Node's own `require`: the parser is an ES module, which the one that Jest hands out cannot load. */
export const loadParser = lazy(() => {
  const realProcess = runInThisContext('process', 'node:tsbug') as NodeJS.Process;
  return realProcess.getBuiltinModule('node:module').createRequire(__filename)('oxc-parser') as typeof Oxc;
});
