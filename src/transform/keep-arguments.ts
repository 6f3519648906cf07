import type * as Oxc from 'oxc-parser';
import { type CheckpointSpots, GIVEN, isFunction, overwrittenParameters, type Scope, scopesOf } from '../sources';
import type { Insertion } from './insertion';
import { placed } from './marks';

/** Saves the arguments that a function overwrites, for `redo`. In one with a closure, keepvars has V8 copy them all. */
export function keepArguments(program: Oxc.Program, spots: CheckpointSpots): Insertion[] {
  const insertions: Insertion[] = [];
  const visit = (scope: Scope): void => {
    const body = scope.kind === 'function' && !scope.hasClosure && isFunction(scope.node) ? scope.node.body : undefined;
    const first =
      body?.type === 'BlockStatement' ? body.body.find((each) => !('directive' in each && each.directive)) : undefined;
    const saves = first ? overwrittenParameters(scope).map((name) => `${GIVEN}${name}=${name}`) : [];
    const insertion =
      body && first && saves.length > 0 && placed(spots.inListBefore(first, body), `var ${saves.join()};`);
    if (insertion) insertions.push({ ...insertion, isClosing: true });
    scope.children.forEach(visit);
  };
  visit(scopesOf(program).top);
  return insertions;
}
