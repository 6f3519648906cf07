// What the user is told when the program, or a stopped part of it, ends.
import { type Context, describeProblem } from '../../commands';
import type { End, Loss, Unbound } from '../../session';
import type { Output } from './output';
import { shownPath } from './render';

export interface Ending {
  /** Whether a prompt follows. Without one, a plain exit needs no words. */
  staysOpen: boolean;
  /** Whether it ended during a stop, when nobody had let it go. */
  wasStopped: boolean;
  hasFailedToStart: boolean;
}

const UNSEEN =
  'The command failed, but tsbug saw no test fail. It knows vitest, jest, mocha, ava and node:test; elsewhere, try "catch all".';

export function announceEnd(
  end: End,
  { staysOpen, wasStopped, hasFailedToStart }: Ending,
  context: Context,
  output: Output,
): void {
  const { status, signal, ranOutOfMemory, unbound = [] } = end;
  const early =
    hasFailedToStart && !signal ? `The program exited with status ${status} before its first line.` : undefined;
  const failure = end.failure ? describeProblem(end.failure) : early;
  if (failure === undefined) for (const each of unbound) context.warn(describeUnbound(each, context));
  if (failure === undefined && end.hasUnseenFailure) context.warn(UNSEEN);
  if (failure !== undefined) context.warn(failure);
  else if (ranOutOfMemory) context.warn(`The program ran out of memory, and was ended by ${signal}.`);
  else if (signal) context.warn(`The program was killed by ${signal}.`);
  else if (staysOpen && output.isForPeople) context.say(`The program exited with status ${status}.`);
  else if (wasStopped) context.warn(`The program exited with status ${status} while it was stopped.`);
  output.exited(status);
}

export function describeLoss(loss: Exclude<Loss, { kind: 'program' }>, { settings }: Context): string {
  const label = shownPath(loss.label, settings);
  if (loss.kind === 'worker') return `The worker thread ${label} ended while it was stopped.`;
  const cause = loss.mayBeWatched ? ' It may have been killed, or restarted by a watcher.' : '';
  return `Process ${loss.pid} (${label}) ended while it was stopped.${cause}`;
}

function describeUnbound(unbound: Unbound, { settings }: Context): string {
  const { id, log, lifetime } = unbound.breakpoint;
  const noun = log === undefined ? 'Breakpoint' : 'Logpoint';
  const subject = lifetime === 'hidden' ? 'The location of continue' : `${noun} ${id}`;
  return `${subject} never bound: ${causeOf(unbound, (path) => shownPath(path, { ...settings, fullpath: false }))}.`;
}

function causeOf(unbound: Unbound, shown: (path: string) => string): string {
  const { location } = unbound.breakpoint;
  const file = location.file === undefined ? undefined : shown(location.file);
  switch (unbound.cause) {
    case 'no-process':
      return `${file ?? 'its file'} was not loaded. The command ran no Node process that tsbug could follow`;
    case 'no-file':
      return `${file} was not loaded. There is no such file here`;
    case 'not-loaded':
      return `${file} was not loaded`;
    case 'no-map':
      return `${file} was not loaded. ${shown(unbound.script)} was, but it has no source map`;
    case 'loaded-before':
      return `${file ?? 'its file'} was loaded only before it was set`;
    default:
      if (location.kind === 'line') return `${file} was loaded, but no code runs at line ${location.line}`;
      if (unbound.cause === 'no-code') return `${location.name} was loaded, but no code runs in it`;
      return `there is no function ${location.name} in ${file ?? 'any of your files that loaded'}`;
  }
}
