import type { Outcome, Problem } from '../../protocol';

export type Result = Extract<Outcome, { kind: 'value' | 'items' }> | { kind: 'failed'; problem: Problem };

export function failed(problem: Problem): Result {
  return { kind: 'failed', problem };
}

export function resultOf(outcome: Exclude<Outcome, { kind: 'unavailable' }>): Result {
  if (outcome.kind === 'value' || outcome.kind === 'items') return outcome;
  if (outcome.kind !== 'thrown') return failed({ code: outcome.kind });
  const { text, stack, isReferenceError, errorName, unknownName } = outcome;
  return failed({ code: 'thrown', text, stack, isReferenceError, errorName, unknownName });
}

/** For a result that was to be a value, and is none. */
export function problemOf(result: Result): Problem {
  return result.kind === 'failed'
    ? result.problem
    : { code: 'internal', message: `The result is of kind ${result.kind}.` };
}

export function isReferenceError(problem: Problem): boolean {
  return problem.code === 'thrown' && problem.isReferenceError;
}
