import { AGENT, REQUEST_SCRIPT, type StopRequest } from '../../protocol';
import { contains, endsScope, isMerged, type Names, pathOfUrl } from '../../sources';
import { isMachinery } from '../../support/machinery';
import { isInside } from '../../support/platform/paths';
import { staysInAwaitedCall } from '../live/suspended-call';
import type { Plan } from '../model/plan';
import { type Stop, stopAt } from '../model/stop';
import { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import { functionNameOf } from './backtrace';

/** A stop that `byebug()` or `breakpoint()` has asked for. */
export interface RequestedStop extends Stop {
  request: StopRequest;
  /** The frame that made the call. A timer or a promise may have made it by itself. */
  caller?: Frame;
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

async function stopInCall(pause: Pause, plan: Plan): Promise<RequestedStop | undefined> {
  const request = await pause.thread.agent.call('requests.current');
  if (!request) return undefined;
  const { breakpoint, folder, commands } = request;
  const index = pause.frames.findIndex(
    ({ script }) => script && !isMachinery(script.path) && !isInside(script.path, pathOfUrl(folder)),
  );
  const called = pause.frames[index];
  if (called && breakpoint?.hasContext)
    pause.frames[index] = new FrameInContext(pause.thread, called.call, called.values);
  const caller = pause.frames[index];
  // `breakpoint` stays in its call, as `return` may yet take the place of its block.
  const mayWait = caller && !breakpoint && commands === undefined && (await staysInAwaitedCall(pause, caller));
  const stays = caller && (breakpoint !== undefined || mayWait || (await wouldLoseVariables(caller)));
  const stop = await (stays ? stopInFrame(pause, 'debugger', caller, plan) : stopAt(pause, 'debugger', undefined));
  return {
    ...stop,
    request,
    caller,
    frames: async () => (await stop.frames()).slice(Math.max(0, index)),
    commands: commands === undefined ? [] : [commands],
    call: breakpoint && {
      name: breakpoint.name,
      place: caller?.position,
      functionName: caller && (await functionNameOf(caller)),
    },
  };
}

/** The caller of `breakpoint({ context })`. */
class FrameInContext extends Frame {
  override async names(): Promise<Names> {
    const override = { thisCode: { value: `${AGENT}.requests.context` }, thisLost: { value: undefined } };
    return Object.create(await super.names(), override) as Names;
  }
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

async function isAtDebuggerStatement({ top, event }: Pause): Promise<boolean> {
  if ((event.reason as string) === 'Break on start' || top.script?.url.startsWith('node:')) return false;
  const at = await top.load();
  return at !== undefined && /^debugger(?![\w$])/.test(at.code.text.slice(at.offset, at.offset + 9));
}
