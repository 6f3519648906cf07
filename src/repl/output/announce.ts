// What the user is told when the program stops.
import { basename } from 'node:path';
import {
  autolist,
  type Context,
  describeProblem,
  describeShownError,
  displayValues,
  type Report,
} from '../../commands';
import { describeHit, type StopEvent } from '../../protocol';
import type { Failure, StopInfo } from '../../session';
import type { SourcePosition } from '../../sources';
import { printable } from '../../support/printable';
import { commandsAt } from '../language/stop-commands';
import type { Output } from './output';
import { type Panel, panelLines } from './panel';

const PIPED_ROWS = 40;

const PROMPT_HINTS = { stack: '"where"', reach: ', and "up" reaches them' };

export async function announceStop(stop: StopInfo, context: Context, output: Output, panel?: Panel): Promise<void> {
  const { session, settings } = context;
  const [displays, settled] = await Promise.all([panel?.displays ?? displayValues(context), session.takeSettled()]);
  const outcomes = settled.map(
    ({ input, isRejected, text }) => `${printable(input)} has been ${isRejected ? 'rejected' : 'fulfilled'}: ${text}`,
  );
  const lines = [...outcomes, ...(stop.replay ? [describeReplay(stop.replay)] : headlines(stop, context))];
  const position = stop.frame;
  for (const { id, conditionProblem } of stop.breakpoints ?? []) {
    if (conditionProblem)
      context.warn(`The condition of breakpoint ${id} failed: ${describeProblem(conditionProblem)}`);
  }
  if (!output.isForPeople) {
    return output.stopped({
      type: 'stop',
      reason: stop.reason,
      ...{ file: position?.path ?? null, line: position?.line ?? null, column: position?.column ?? null },
      function: stop.frame ? await session.functionName(stop.frame.id) : null,
      displays,
      locals: panel?.locals.map(({ name, value, was }) => ({ name, value, was })),
      text: lines.join('\n'),
      failure: stop.failure && !stop.replay ? failureData(stop.failure) : undefined,
      breakpoints: (stop.breakpoints ?? []).map(({ id }) => id).filter((id) => id > 0),
      watchpoints: (stop.watchpoints ?? []).map(({ id, expression, from, to, lines: [culprit] }) => ({
        ...{ id, expression, from, to },
        ...{ file: culprit?.path ?? null, line: culprit?.line ?? null },
      })),
      commands: stop.isNew ? commandsAt(stop, undefined, false).map(({ text }) => text) : [],
    });
  }
  if (lines.length > 0) context.report({ kind: 'value', text: lines.join('\n') } satisfies Report);
  if (panel && !context.hasPanel)
    return context.report({
      kind: 'value',
      text: panelLines(panel, { settings, colors: false }, { columns: context.terminalWidth(), rows: PIPED_ROWS }).join(
        '\n',
      ),
    });
  const isListed = await autolist(context);
  if (!isListed && position) context.say(`At ${context.shown(position.path)}:${position.line}`);
  if (!panel) context.report({ kind: 'displays', displays });
}

function failureData({ kind, name, errors: [error = ''], status, locals }: Failure): StopEvent['failure'] {
  return { kind, name, error, status, hasLocals: locals !== 'lost' };
}

function describeReplay({ back, isOldest }: NonNullable<StopInfo['replay']>): string {
  return `Replay: ${back} ${back === 1 ? 'line' : 'lines'} back${isOldest ? ', at the start of the record' : ''}.`;
}

/** What a call of `byebug()` or `breakpoint()` has to do with the stop. */
function describeCall({ call, cutShortAt }: StopInfo, { settings }: Context): string | undefined {
  const at = ({ path, line }: SourcePosition): string => `${settings.basename ? basename(path) : path}:${line}`;
  if (!call) return cutShortAt && `Stopped by byebug() at ${at(cutShortAt)}`;
  const title = `Executing breakpoint${call.name === undefined ? '' : ` "${call.name}"`}`;
  return printable(call.place ? `${title} at ${at(call.place)} in '${call.functionName}'` : title);
}

function headlines(stop: StopInfo, context: Context): string[] {
  const { reason, frame, breakpoints = [], watchpoints = [], returned, caught, thread } = stop;
  const place = frame && printable(`${context.shown(frame.path)}:${frame.line}`);
  if (stop.evaluated) {
    const { input, result } = stop.evaluated;
    if (result.kind === 'value') return [`${printable(input)} = ${result.value.preview}`];
    return result.kind === 'failed' ? [`${printable(input)} failed: ${describeProblem(result.problem)}`] : [];
  }
  const lines = [
    stop.isRedone && 'The call starts again. Its side effects so far stay.',
    stop.hasMissedCall && 'That call did not run, or ran none of your code.',
    stop.hasChangedThread && `Thread ${thread.id}: ${printable(thread.label)}`,
    describeCall(stop, context),
    reason === 'memory' &&
      `${thread.threadId ? 'This worker' : 'The program'} has run out of memory. It ends when it goes on.`,
    ...watchpoints.flatMap((hit) => describeHit(hit, (path) => context.shown(path))),
    ...breakpoints.map(({ id }) => id > 0 && `Stopped by breakpoint ${id} at ${place}`),
    returned &&
      (returned.text === undefined
        ? 'The return value is not available: V8 does not show a return through finally or for…of.'
        : `Return value is: ${returned.text}`),
    caught && `Catchpoint ${caught.catchpoint} at ${place}: ${caught.error}`,
    stop.hasPassed && 'This stop came during the wait, and its code has run on. The values are those of that moment.',
    reason === 'interrupt' && `Interrupted at ${place}`,
    reason === 'idle' && 'The program is idle: none of your code is running. "step" stops when some does.',
    ...describeShownError(stop, (path) => context.shown(path), PROMPT_HINTS),
  ];
  return lines.filter((line) => typeof line === 'string' && line !== '') as string[];
}
