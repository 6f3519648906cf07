import type { Plan } from '../model/plan';
import { Arrival } from '../model/stop';
import { isRequested, type RequestedStop, stopInOwnFrame } from '../stops/requested-stops';
import type { Pause } from '../v8/pause';
import type { ReliableSteps } from './reliable-steps';

/** Takes a stop inside `byebug()` on to the next statement of the caller, or to where that is about to return. */
export async function leaveCall(steps: ReliableSteps, plan: Plan, stop: RequestedStop): Promise<RequestedStop> {
  const { pause: from, caller, request, commands = [] } = stop;
  if (!from || !caller || stop.frame) return stop;
  const depth = from.depth - from.frames.indexOf(caller);
  try {
    let pause = await steps.outTo(from, depth);
    while (pause.depth === depth && (await isInCompilersCode(pause))) pause = await steps.over(pause);
    const landed = await stopInOwnFrame(pause, 'debugger', plan);
    // The end of a file is on no line of it.
    if (pause.top.isReturning && pause.top.body?.node.type === 'Program') pause.top.shownAt = caller.position;
    return { ...landed, request, caller, commands };
  } catch (error) {
    if (!(error instanceof Arrival)) throw error;
    const next = error.stop;
    // Another call that follows at once.
    const landed = isRequested(next) ? await leaveCall(steps, plan, next) : { request, caller, ...next };
    return { ...landed, commands: [...commands, ...(landed.commands ?? [])] };
  }
}

async function isInCompilersCode({ top }: Pause): Promise<boolean> {
  const at = await top.load();
  return at !== undefined && !top.isReturning && at.code.originOf(at.offset) === undefined;
}
