// What the editor is told of a stop.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { describeProblem, describeShownError } from '../commands';
import { describeHit } from '../protocol';
import type { StopInfo, StopReason } from '../session';

type Shown = (path: string) => string;

const HINTS = { stack: 'the call stack', reach: '' };

const REASONS: Record<StopReason, [reason: string, description?: string]> = {
  entry: ['entry'],
  step: ['step'],
  finish: ['step'],
  breakpoint: ['breakpoint'],
  debugger: ['breakpoint', 'Paused on a debugger statement or byebug()'],
  catch: ['exception', 'Paused on a throw'],
  interrupt: ['pause'],
  idle: ['pause', 'Paused while none of your code is running'],
  crash: ['exception', 'Paused on an uncaught error'],
  failure: ['exception', 'Paused on a failure'],
  memory: ['exception', 'Paused as the program has run out of memory'],
  watchpoint: ['data breakpoint'],
  replay: ['step', 'Looking at the past'],
  origin: ['exception', 'Looking at the origin of an error'],
};

export function reasonOf(stop: StopInfo): Pick<DebugProtocol.StoppedEvent['body'], 'reason' | 'description' | 'text'> {
  if (stop.isRedone) return { reason: 'restart', description: 'Paused at the start of the call' };
  const [reason, description] = REASONS[stop.reason];
  if (reason !== 'exception') return { reason, description };
  const { failure } = stop;
  const subject =
    failure && (failure.kind === 'test' ? `Test failed: ${failure.name}` : `Request failed: ${failure.name}`);
  return { reason, description: subject ?? description, text: errorsOf(stop)[0] };
}

/** The error of a stop, and then its causes. */
export function errorsOf({ crash, failure, caught, reason }: StopInfo): string[] {
  if (reason === 'memory') return ['The program has run out of memory. It ends when it goes on.'];
  return (failure ?? crash)?.errors ?? (caught ? [caught.error] : []);
}

/** What has no place in the `stopped` event, for the debug console. */
export function notesOn(stop: StopInfo, shown: Shown): string[] {
  if (stop.replay || !stop.isNew) return [];
  const { breakpoints = [], watchpoints = [], commands = [] } = stop;
  const notes = [
    ...breakpoints.map(
      ({ conditionProblem: problem }) =>
        problem && `The condition of the breakpoint failed: ${describeProblem(problem)}`,
    ),
    ...watchpoints.flatMap((hit) => describeHit(hit, shown)),
    stop.hasMissedCall && 'That call did not run, or ran none of your code.',
    stop.hasPassed &&
      'This stop came during an await in the console, and its code has run on. The values are those of that moment.',
    commands.length > 0 &&
      `The commands of this byebug() are for the terminal, and were not run: ${commands.join('; ')}`,
    ...describeShownError(stop, shown, HINTS),
  ];
  return notes.filter((note) => typeof note === 'string');
}
