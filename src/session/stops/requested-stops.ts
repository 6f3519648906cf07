import { basename } from 'node:path';
import { AGENT, REQUEST_SCRIPT, type StopRequest } from '../../protocol/messages';
import { endsScope } from '../../sources/steps/control-flow';
import { isMerged } from '../../sources/steps/line-stops';
import { contains } from '../../sources/text/lines';
import type { Names } from '../../sources/names/names';
import { printable } from '../../support/printable';
import { isMachinery } from '../../support/machinery';
import { functionNameOf } from './backtrace';
import { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { Plan } from '../model/plan';
import type { Run } from '../stepping/reliable-steps';
import { Arrival, type Stop, stopAt } from '../model/stop';

/** A stop that `byebug()` or `breakpoint()` has asked for. */
export interface RequestedStop extends Stop {
  request: StopRequest;
  /** The frame that made the call. A timer or a promise may have made it by itself. */
  caller?: Frame;
  /** Whether the program goes on by itself once the stop's commands have run. */
  goesOn?: boolean;
}

export function isRequested(stop: Stop): stop is RequestedStop {
  return 'request' in stop;
}

/** The stop that the program's own code asks for at a pause, if it asks for one. */
export async function requestedStop(pause: Pause, plan: Plan): Promise<Stop | undefined> {
  if (plan.ignoresStops || pause.top.isReturning) return undefined;
  if (pause.top.script?.url === REQUEST_SCRIPT) return stopInCall(pause, plan);
  return (await isAtDebuggerStatement(pause)) ? stopInOwnFrame(pause, 'debugger', plan) : undefined;
}

/** A stop in the top frame, even if that is in skipped code. Stepping then works in its package. */
export function stopInOwnFrame(pause: Pause, reason: Stop['reason'], plan: Plan): Promise<Stop> {
  return stopInFrame(pause, reason, pause.top, plan);
}

/** Takes a stop inside `byebug()` on to the next statement of the caller, or to where that is about to return. */
export async function leaveCall(run: Run, plan: Plan, stop: RequestedStop): Promise<RequestedStop> {
  const { pause: from, caller, request, commands = [] } = stop;
  if (!from || !caller || stop.frame) return stop;
  const depth = from.depth - from.frames.indexOf(caller);
  try {
    let pause = await run.outTo(from, depth);
    while (pause.depth === depth && (await isInCompilersCode(pause))) pause = await run.over(pause);
    const landed = await stopInOwnFrame(pause, 'debugger', plan);
    // The end of a file is on no line of it.
    if (pause.top.isReturning && pause.top.body?.node.type === 'Program') pause.top.shownAt = caller.position;
    return { ...landed, request, caller, commands };
  } catch (error) {
    if (!(error instanceof Arrival)) throw error;
    const next = error.stop;
    // Another call that follows at once.
    const landed = isRequested(next) ? await leaveCall(run, plan, next) : { request, caller, ...next };
    return { ...landed, commands: [...commands, ...(landed.commands ?? [])] };
  }
}

async function stopInCall(pause: Pause, plan: Plan): Promise<RequestedStop | undefined> {
  const request = await pause.thread.agent.call('requests.current');
  if (!request) return undefined;
  const { breakpoint, folder, commands } = request;
  const index = pause.frames.findIndex(
    ({ script }) => script && !isMachinery(script.path) && !script.path.startsWith(`${folder}/`),
  );
  const called = pause.frames[index];
  if (called && breakpoint?.hasContext)
    pause.frames[index] = new FrameInContext(pause.thread, called.call, called.values);
  const caller = pause.frames[index];
  // `breakpoint` stays in its call, as `return` may yet take the place of its block.
  const stays = caller && (breakpoint !== undefined || (await wouldLoseVariables(caller)));
  const stop = await (stays ? stopInFrame(pause, 'debugger', caller, plan) : stopAt(pause, 'debugger', undefined));
  return {
    ...stop,
    request,
    caller,
    frames: async () => (await stop.frames()).slice(Math.max(0, index)),
    commands: commands === undefined ? [] : [commands],
    notes: breakpoint && [await headline(breakpoint.name, caller, plan)],
  };
}

/** The caller of `breakpoint({ context })`. */
class FrameInContext extends Frame {
  override async names(): Promise<Names> {
    const override = { thisCode: { value: `${AGENT}.requests.context` }, thisLost: { value: undefined } };
    return Object.create(await super.names(), override) as Names;
  }
}

async function headline(name: string | undefined, caller: Frame | undefined, plan: Plan): Promise<string> {
  const title = `Executing breakpoint${name === undefined ? '' : ` "${name}"`}`;
  return printable(caller ? `${title} at ${placeOf(caller, plan)} in '${await functionNameOf(caller)}'` : title);
}

export function placeOf({ position: { path, line } }: Frame, { preferences }: Plan): string {
  return `${preferences.basename ? basename(path) : path}:${line}`;
}

async function stopInFrame(pause: Pause, reason: Stop['reason'], frame: Frame, { skip }: Plan): Promise<Stop> {
  await frame.load();
  skip.open(frame.script?.path ?? '');
  skip.open(frame.position.path);
  return stopAt(pause, reason, frame);
}

/** Whether the frame has no next pause, or one beyond the statements whose variables the user wants to see. */
async function wouldLoseVariables(frame: Frame): Promise<boolean> {
  const at = await frame.load();
  if (!at) return false;
  if (isMerged(at.code, at.offset)) return true;
  return frame.body?.lastBeforeUnseenReturn.some((span) => contains(span, at.offset)) || endsScope(at.code, at.offset);
}

async function isInCompilersCode({ top }: Pause): Promise<boolean> {
  const at = await top.load();
  return at !== undefined && !top.isReturning && at.code.originOf(at.offset) === undefined;
}

async function isAtDebuggerStatement({ top, event }: Pause): Promise<boolean> {
  if ((event.reason as string) === 'Break on start' || top.script?.url.startsWith('node:')) return false;
  const at = await top.load();
  return at !== undefined && /^debugger(?![\w$])/.test(at.code.text.slice(at.offset, at.offset + 9));
}
