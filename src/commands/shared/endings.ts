// The words for the end of the program, or of a stopped part of it.
import type { End, Loss, Unbound } from '../../session';
import { describeProblem } from './problems';

type Shown = (path: string) => string;

const UNSEEN =
  'The command failed, but tsbug saw no test fail. It knows vitest, jest, mocha, ava and node:test; elsewhere, try "catch all".';

/** All that is to be said of an end besides its status. */
export function troublesOf(
  { failure, signal, ranOutOfMemory, unbound = [], hasUnseenFailure }: End,
  shown: Shown,
): string[] {
  if (failure) return [describeProblem(failure)];
  const killed = ranOutOfMemory
    ? `The program ran out of memory, and was ended by ${signal}.`
    : `The program was killed by ${signal}.`;
  return [
    ...unbound.map((each) => describeUnbound(each, shown)),
    ...(hasUnseenFailure ? [UNSEEN] : []),
    ...(signal ? [killed] : []),
  ];
}

export function describeLoss(loss: Exclude<Loss, { kind: 'program' }>, shown: Shown): string {
  const label = shown(loss.label);
  if (loss.kind === 'worker') return `The worker thread ${label} ended while it was stopped.`;
  const cause = loss.mayBeWatched ? ' It may have been killed, or restarted by a watcher.' : '';
  return `Process ${loss.pid} (${label}) ended while it was stopped.${cause}`;
}

function describeUnbound(unbound: Unbound, shown: Shown): string {
  const { id, log, lifetime } = unbound.breakpoint;
  const noun = log === undefined ? 'Breakpoint' : 'Logpoint';
  const subject = lifetime === 'hidden' ? 'The location of continue' : `${noun} ${id}`;
  return `${subject} never bound: ${whyUnbound(unbound, shown)}.`;
}

export function whyUnbound(unbound: Unbound, shown: Shown): string {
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
