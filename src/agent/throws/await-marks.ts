import { OUT_OF_SIGHT } from '../../protocol';
import type { VariableAtAwait } from '../../sources';

/** What the transform notes before a statement that awaits or expects a throw: where that is, and functions that read its variables. */
export type Mark = [offset: number, read: () => Record<string, unknown>, readThis?: () => unknown];

export interface MarkedVariables {
  variables: VariableAtAwait[];
  /** Whether the mark is that of the statement. */
  isMarked: boolean;
}

/** An object to stand for the scopes of some variables. One that it has no value for hides any outer one of its name. */
export function blockScope({ variables, isMarked }: MarkedVariables, mark: Mark | undefined): object {
  const values = (isMarked && mark?.[1]()) || {};
  const scope = Object.create(null) as Record<string, unknown>;
  for (const { name, isToCome } of variables) {
    if (isToCome || Object.hasOwn(values, name)) scope[name] = isToCome ? undefined : values[name];
    else Object.defineProperty(scope, name, { get: refuse });
  }
  return scope;
}

function refuse(): never {
  throw new ReferenceError(OUT_OF_SIGHT);
}
