import { ConnectionClosed } from '../../inspector/connection';
import { Finisher } from './finisher';
import type { Frame } from '../v8/frame';
import { hasEnded } from '../threads/lost-stop';
import { observationOf } from '../watch/observation';
import type { Pause } from '../v8/pause';
import type { Plan } from '../model/plan';
import type { Run } from './reliable-steps';
import { Stepper, visitAt } from './stepper';
import { Arrival, type Stop, stopAt } from '../model/stop';

export type Motion =
  { kind: 'continue' } | { kind: 'step' | 'next' | 'finish'; count: number } | { kind: 'until'; line: number };

/** Carries a motion out from `pause`, where `frame` is selected, unless another stop comes first. */
export async function moveToStop(run: Run, plan: Plan, motion: Motion, pause?: Pause, frame?: Frame): Promise<Stop> {
  const stop = await reachStop(run, plan, motion, pause, frame);
  await run.secure();
  return stop;
}

async function reachStop(run: Run, plan: Plan, motion: Motion, pause?: Pause, frame = pause?.top): Promise<Stop> {
  const { thread } = run;
  const stepper = new Stepper(run);
  const finisher = new Finisher(run, stepper);
  try {
    await observationOf(thread, plan).resume(pause);
    if (pause && !pause.frames.some((frame) => isInOpenedPackage(frame, run))) run.skip.closeAll();
    await forgetStaleRanges(run);
    if (pause && plan.lineWork() !== undefined) await thread.agent.call('probes.resumeAt', visitAt(pause.top));
    if (motion.kind === 'continue' || !pause || !frame) return await run.forever();
    await run.instrumenter.dropBaselineCode();
    const end = await carryOut(motion, pause, frame, stepper, finisher);
    return {
      ...(await stopAt(end, motion.kind === 'finish' ? 'finish' : 'step', end.top)),
      returned: finisher.returned,
    };
  } catch (error) {
    if (error instanceof Arrival) return { ...error.stop, returned: finisher.returned };
    if (error instanceof ConnectionClosed) throw error;
    if (await hasEnded(thread)) throw new ConnectionClosed();
    // Whatever went wrong, the user must not be left with a program that stands still and no prompt.
    plan.notify({ kind: 'failure', error });
    const last = thread.isHalted ? run.lastPause : undefined;
    if (!last) return moveToStop(run, plan, { kind: 'continue' });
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

async function carryOut(
  motion: Exclude<Motion, { kind: 'continue' }>,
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

function isInOpenedPackage({ script, position }: Frame, { skip }: Run): boolean {
  return [script?.path ?? '', position.path].some((path) => skip.isSkippedForGood(path) && !skip.isSkipped(path));
}

/** V8 goes on passing over what it was told to, also once that is no longer skipped. */
async function forgetStaleRanges({ thread, skip }: Run): Promise<void> {
  for (const script of thread.scripts.values()) {
    if (script.passedOver.length > 0) await script.passOver((path) => skip.isSkipped(path));
  }
}
