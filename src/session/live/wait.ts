// `await` at the prompt: the thread runs while the stopped call waits, and then stands where it stood.
import { type Problem, REQUEST_SCRIPT, type WaitObstacle } from '../../protocol';
import { awaitsOf, isFunction, pathTo, unitAt } from '../../sources';
import type { Plan } from '../model/plan';
import { Arrival, type Stop, stopAt } from '../model/stop';
import type { ReliableSteps } from '../stepping/reliable-steps';
import { isRequested } from '../stops/requested-stops';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import { isAtGate, park } from './parked-calls';
import { keepPassed, MOST_PASSED } from './passed-stops';
import { isInAwaitedCall, suspend, suspendedFrame } from './suspended-call';

/** Why the thread cannot wait at this stop, if it cannot. */
export async function obstacleAt(stop: Stop): Promise<WaitObstacle | undefined> {
  const { pause, frame, thread } = stop;
  if (stop.live || stop.crash || stop.failure || stop.reason === 'memory' || !pause) return 'over';
  if (thread.nested.length > 0) return 'nested';
  if (stop.reason === 'idle' || isInAwaitedCall(stop) || (await isAtGate(stop))) return undefined;
  const at = await frame?.load();
  const node = frame?.body?.node;
  if (!at || !node || stop.caught) return 'mid-line';
  if (!(isFunction(node) ? node.async : awaitsOf(node).length > 0)) return isFunction(node) ? 'sync' : 'sync-module';
  return at.code.insertions.length === 0 ? 'no-gates' : 'mid-line';
}

/** The new stop in the place of `stop`, or with `isOther` one that has cut the wait short. */
export async function waitAt(steps: ReliableSteps, plan: Plan, stop: Stop): Promise<{ stop: Stop; isOther?: true }> {
  const { thread, pause } = stop;
  const isSuspended = isInAwaitedCall(stop);
  const ticket = isSuspended || stop.reason === 'idle' ? undefined : await park(stop);
  if (isSuspended) await suspend(stop);
  plan.notifier.warnOnce({ code: 'others-run' }, 'hint');
  const caller = pause && stop.frame && (await heedlessCaller(pause, stop.frame, plan));
  if (caller)
    plan.notifier.warnOnce({ code: 'caller-goes-on', path: caller.position.path, line: caller.position.line }, 'hint');
  await thread.agent.call('waiting.begin', ticket);
  for (;;) {
    try {
      const end = await steps.go('resume', undefined, 'running');
      const isByAgent = ticket === undefined && end.top.script?.url === REQUEST_SCRIPT;
      if (!isByAgent || (await thread.agent.call('waiting.howEnded')) === undefined) continue;
      if (!isSuspended || !stop.frame) return { stop: await stopAt(end, stop.reason, undefined) };
      const frame = suspendedFrame(stop.frame, end);
      return { stop: { ...(await stopAt(end, stop.reason, frame)), frames: () => Promise.resolve([frame]) } };
    } catch (error) {
      if (!(error instanceof Arrival)) throw error;
      const other = error.stop;
      if (ticket !== undefined && other.pause?.gate?.ticket === ticket) return { stop: other };
      if (await putOff(other, plan)) continue;
      await thread.agent.call('waiting.cancel');
      return { stop: other, isOther: true };
    }
  }
}

/** Keeps a stop for after the wait. False for one that must have the prompt now. */
async function putOff(stop: Stop, { skip, notifier }: Plan): Promise<boolean> {
  const { pause, thread, reason } = stop;
  if (!pause || !/^(breakpoint|debugger|watchpoint|catch|step|finish)$/.test(reason)) return false;
  // What is typed at the prompt never stops.
  if (await thread.agent.call('waiting.isOwnTask')) return true;
  const frame = stop.frame ?? (isRequested(stop) ? stop.caller : undefined);
  await frame?.load();
  const placed = { ...stop, frame };
  const { path = '', line = 0 } = frame?.position ?? {};
  let problem: Problem = { code: 'stop-held', path, line };
  if (await isAtGate(placed)) await park(placed);
  else if (await keepPassed(placed, pause, skip)) problem = { code: 'stop-passed', path, line };
  else problem = { code: 'stops-dropped', most: MOST_PASSED };
  notifier.warnOnce(problem, 'hint');
  return true;
}

/** The user's caller of an async function, if that goes on with something else than to wait for it. */
async function heedlessCaller(pause: Pause, frame: Frame, { skip }: Plan): Promise<Frame | undefined> {
  if (!frame.callFrame) return undefined;
  for (const caller of pause.frames.slice(pause.frames.indexOf(frame) + 1)) {
    const origin = (await caller.isUsers(skip)) ? caller.at?.code.originOf(caller.at.offset) : undefined;
    if (!origin) continue;
    const { program } = origin.file.syntax();
    const path = pathTo(program, origin.offset);
    const own = path.slice(Math.max(0, path.findLastIndex(isFunction)));
    const unit = unitAt(program, origin.offset);
    if (own.some(({ type }) => type === 'AwaitExpression') || !unit) return undefined;
    const passesOn = unit.role === 'arrow-body' || unit.node.type === 'ReturnStatement';
    if (!passesOn && unit.node !== program.body.at(-1)) return caller;
  }
  return undefined;
}
