import type { Problem } from '../../protocol';
import { InputSyntaxError, LostValueError } from '../../sources';
import { messageOf, UserError } from '../../support/errors';

/** How a request fails. */
export class SessionError extends Error {
  override name = 'SessionError';

  constructor(readonly problem: Problem) {
    super(problem.code);
  }
}

export function problemIn(error: unknown): Problem {
  if (error instanceof SessionError) return error.problem;
  const message = messageOf(error);
  if (error instanceof LostValueError)
    return { code: 'lost-value', message, name: error.variable, reason: error.reason };
  if (error instanceof UserError) return { code: error instanceof InputSyntaxError ? 'syntax' : 'invalid', message };
  return { code: 'internal', message, stack: error instanceof Error ? error.stack : undefined };
}
