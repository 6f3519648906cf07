// What the user is told when the program stops.
import type { Context, Report } from '../../commands/command';
import { showCurrentLines } from '../../commands/shared/listing';
import { functionNameOf } from '../../session/stops/backtrace';
import { takeSettled } from '../../session/evaluate/evaluation';
import { describeHit } from '../../session/watch/observation';
import type { Crash, Stop } from '../../session/model/stop';
import { printable } from '../../support/printable';
import type { Output } from './output';
import { commandsAt } from '../language/stop-commands';

const LOCALS: Record<Crash['locals'], string> = {
  live: '',
  kept: 'The locals are those of the throw, but objects may have changed since.',
  lost: 'The locals of this throw were not kept. The place is where the error was made.',
};

/** A stop is shown again after a replay, and its commands do not run again. */
const announced = new WeakSet<Stop>();

export async function announceStop(stop: Stop, context: Context, output: Output): Promise<void> {
  const { session, settings } = context;
  const [displays, settled] = await Promise.all([session.displayValues(), takeSettled(stop.thread)]);
  const outcomes = settled.map(
    ({ input, isRejected, text }) => `${printable(input)} has been ${isRejected ? 'rejected' : 'fulfilled'}: ${text}`,
  );
  const lines = [...outcomes, ...(stop.replay ? (stop.notes ?? []) : headlines(stop, context))];
  const position = stop.frame?.position;
  for (const { id, conditionError } of stop.breakpoints ?? []) {
    if (conditionError !== undefined) context.warn(`The condition of breakpoint ${id} failed: ${conditionError}`);
  }
  const isFresh = !announced.has(stop);
  announced.add(stop);
  if (!output.isForPeople) {
    return output.stopped({
      type: 'stop',
      reason: stop.reason,
      ...{ file: position?.path ?? null, line: position?.line ?? null, column: position?.column ?? null },
      function: stop.frame ? await functionNameOf(stop.frame) : null,
      displays,
      text: lines.join('\n'),
      breakpoints: (stop.breakpoints ?? []).map(({ id }) => id).filter((id) => id > 0),
      watchpoints: (stop.watchpoints ?? []).map(({ id, expression, from, to, lines: [culprit] }) => ({
        ...{ id, expression, from, to },
        ...{ file: culprit?.path ?? null, line: culprit?.line ?? null },
      })),
      commands: isFresh ? commandsAt(stop, undefined, false).map(({ text }) => text) : [],
    });
  }
  if (lines.length > 0) context.report({ kind: 'value', text: lines.join('\n') } satisfies Report);
  const isListed = settings.autolist && (await showCurrentLines(context));
  if (!isListed && position) context.say(`At ${context.shown(position.path)}:${position.line}`);
  context.report({ kind: 'displays', displays });
}

function headlines(
  { reason, frame, breakpoints = [], watchpoints = [], returned, caught, crash, thread, notes = [] }: Stop,
  context: Context,
): string[] {
  const place = frame && printable(`${context.shown(frame.position.path)}:${frame.position.line}`);
  const debuggee = context.session.execution?.debuggeeOf(thread);
  const lines = [
    context.session.hasChangedThread && `Thread ${debuggee?.id}: ${printable(thread.link.label)}`,
    ...notes,
    ...watchpoints.flatMap((hit) => describeHit(hit, (path) => context.shown(path))),
    ...breakpoints.map(({ id }) => id > 0 && `Stopped by breakpoint ${id} at ${place}`),
    returned &&
      (returned.text === undefined
        ? 'The return value is not available: V8 does not show a return through finally or for…of.'
        : `Return value is: ${returned.text}`),
    caught && `Catchpoint ${caught.catchpoint} at ${place}: ${caught.error}`,
    reason === 'interrupt' && `Interrupted at ${place}`,
    reason === 'idle' && 'The program is idle: none of your code is running. "step" stops when some does.',
    ...(crash?.errors ?? []).map((error, index) => `${index === 0 ? 'Uncaught' : 'Caused by:'} ${error}`),
    crash?.unparsed !== undefined && `The syntax error is at ${context.shown(crash.unparsed)}.`,
    crash && (frame ? LOCALS[crash.locals] : 'None of your code is on the stack of this error, which is $error.'),
    crash && crash.errors.length > 1 && 'The frames of each cause follow in "where", and "up" reaches them.',
  ];
  return lines.filter((line) => typeof line === 'string' && line !== '') as string[];
}
