// The words for a stop at a crash, at a failure, or at the origin of an error.
import type { Failure, ShownError, StopInfo } from '../../session';

/** What the front end calls its view of the stack, and a clause on how to get to a frame there. */
interface Hints {
  stack: string;
  reach: string;
}

const LOCALS: Record<ShownError['locals'], string> = {
  live: '',
  kept: 'The locals are those of the throw, but objects may have changed since.',
  lost: 'The locals of this throw were not kept. The place is where the error was made.',
};

/** Empty for any other stop. */
export function describeShownError(
  { crash, failure, origin, frame }: StopInfo,
  shownPath: (path: string) => string,
  hints: Hints,
): string[] {
  const shown = origin ?? failure ?? crash;
  if (!shown) return [];
  const [error, ...causes] = shown.errors;
  const subject =
    failure?.kind === 'test'
      ? `Test failed: ${failure.name}`
      : `Request failed with ${failure?.status}: ${failure?.name}`;
  const aboutFrame =
    failure?.timeout && !failure.request?.isSelected
      ? describeWait(failure.timeout.isWaitKnown, hints)
      : LOCALS[shown.locals];
  const lines = [
    `${origin ? 'Origin of ' : failure ? `${subject}\n` : 'Uncaught '}${error}`,
    ...causes.map((cause) => `Caused by: ${cause}`),
    failure?.request !== undefined && describeRequest(failure.request, hints),
    shown.unparsed !== undefined && `The syntax error is at ${shownPath(shown.unparsed)}.`,
    (frame || failure?.timeout ? aboutFrame : 'None of your code is on the stack of this error, which is $error.') ??
      false,
    causes.length > 0 && `The frames of each cause follow in ${hints.stack}${hints.reach}.`,
    origin !== undefined && '"origin back" returns to the present.',
  ];
  return lines.filter((line): line is string => typeof line === 'string' && line !== '');
}

function describeRequest({ name, status, error, isSelected }: NonNullable<Failure['request']>, hints: Hints): string {
  const where = isSelected ? 'That throw is shown here.' : `Its frames follow in ${hints.stack}${hints.reach}.`;
  return `Just before, ${name} was answered with ${status} for ${error}\n${where}`;
}

function describeWait(isKnown: boolean, { stack }: Hints): string {
  return isKnown
    ? `Your code still waits here. ${stack[0]?.toUpperCase()}${stack.slice(1)} lists every await that began during the test and has not ended.`
    : 'What the test is waiting on is not known: none of your code is at an await.';
}
