import { ConnectionClosed } from '../../inspector';
import { enterNested } from '../live/nested';
import { retryEdits } from '../live/reload';
import { forgetArguments, restartFrame } from '../live/restart-frame';
import { runWithRetries } from '../live/retries';
import { catchUp } from '../live/suspended-call';
import type { Plan } from '../model/plan';
import type { Motion } from '../model/requests';
import { Arrival, type Stop, stopAt } from '../model/stop';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import { hasEnded } from '../v8/thread-end';
import { observationOf } from '../watch/observation';
import { Finisher } from './finisher';
import { intoCall } from './into-call';
import { explainingDelay } from './long-steps';
import type { ReliableSteps } from './reliable-steps';
import { Stepper, visitAt } from './stepper';

/** Carries a motion out from a stop, where `frame` is selected, unless another stop comes first. */
export async function moveToStop(
  steps: ReliableSteps,
  plan: Plan,
  motion: Motion,
  from?: Stop,
  frame?: Frame,
): Promise<Stop> {
  const reached = await reachStop(steps, plan, motion, from, frame);
  forgetArguments(steps.thread, motion.kind === 'continue' ? undefined : reached.pause);
  const mayReload = reached.pause !== undefined && !reached.crash && !reached.failure;
  const stop =
    (mayReload && (await retryEdits(steps, plan, reached.isRedone ? 'restart' : 'keep', reached))) || reached;
  await steps.secure();
  return { ...stop, isRedone: reached.isRedone };
}

async function reachStop(
  steps: ReliableSteps,
  plan: Plan,
  motion: Motion,
  from?: Stop,
  selected?: Frame,
): Promise<Stop> {
  const { thread } = steps;
  const stepper = new Stepper(steps);
  const finisher = new Finisher(steps, stepper);
  let [pause, frame] = [from?.pause, selected ?? from?.pause?.top];
  try {
    await observationOf(thread, plan).resume(pause);
    if (pause && !pause.frames.some((frame) => isInOpenedPackage(frame, steps))) steps.skip.closeAll();
    await forgetStaleRanges(steps);
    const staysInCall = motion.kind === 'debug' || motion.kind === 'redo';
    const arrived = pause && !staysInCall && (await catchUp(steps, pause, motion.kind !== 'continue'));
    if (arrived) [pause, frame] = [arrived, arrived.top];
    if (pause && plan.lineWork() !== undefined) await thread.agent.call('probes.resumeAt', visitAt(pause.top));
    if (motion.kind === 'continue' || !from || !pause || !frame) return await runWithRetries(steps, plan);
    await steps.instrumenter.dropBaselineCode();
    if (motion.kind === 'debug') return await stepStop(await stepper.step(await enterNested(steps, from, motion.code)));
    if (motion.kind === 'redo')
      return { ...(await stepStop(await restartFrame(steps, plan, pause, frame))), isRedone: true };
    if (motion.kind === 'into') {
      const { pause: end, isMissed } = await intoCall(steps, stepper, pause, motion.calls);
      return { ...(await stepStop(end)), hasMissedCall: isMissed };
    }
    const end = await explainingDelay(steps, plan.notifier, carryOut(motion, pause, frame, stepper, finisher));
    return {
      ...(await stopAt(end, motion.kind === 'finish' ? 'finish' : 'step', end.top)),
      returned: finisher.returned,
    };
  } catch (error) {
    if (error instanceof Arrival) return { ...error.stop, returned: finisher.returned };
    if (error instanceof ConnectionClosed) throw error;
    if (await hasEnded(thread)) throw new ConnectionClosed();
    // Whatever went wrong, the user must not be left with a program that stands still and no prompt.
    plan.notifier.fail(error);
    const last = thread.isHalted ? steps.lastPause : undefined;
    if (!last) return moveToStop(steps, plan, { kind: 'continue' });
    return {
      kind: 'stop',
      reason: 'step',
      thread,
      pause: last,
      frame: last.top,
      frames: () => Promise.resolve(last.frames),
    };
  }
}

function stepStop(pause: Pause): Promise<Stop> {
  return stopAt(pause, 'step', pause.top);
}

async function carryOut(
  motion: Extract<Motion, { count: number } | { kind: 'until' }>,
  from: Pause,
  selected: Frame,
  stepper: Stepper,
  finisher: Finisher,
): Promise<Pause> {
  if (motion.kind === 'until') return stepper.until(from, selected, motion.line);
  if (motion.kind === 'finish') return finisher.finish(from, selected, motion.count);
  let [pause, frame] = [from, selected];
  for (let done = 0; done < motion.count; done++, frame = pause.top) {
    pause = await (motion.kind === 'step' ? stepper.step(pause) : stepper.next(pause, frame));
  }
  return pause;
}

function isInOpenedPackage({ script, position }: Frame, { skip }: ReliableSteps): boolean {
  return [script?.path ?? '', position.path].some((path) => skip.isSkippedForGood(path) && !skip.isSkipped(path));
}

/** V8 goes on passing over what it was told to, also once that is no longer skipped. */
async function forgetStaleRanges({ thread, skip }: ReliableSteps): Promise<void> {
  for (const script of thread.scripts.values()) {
    if (script.passedOver.length > 0) await script.passOver((path) => skip.isSkipped(path));
  }
}
