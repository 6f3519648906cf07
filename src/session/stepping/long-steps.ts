// A step that does not come back looks like a debugger that hangs.
import type { Problem } from '../../protocol';
import { matchUnit, oneLineLoopOf } from '../../sources';
import type { Notifier } from '../model/events';
import type { ReliableSteps } from './reliable-steps';

const LOOK_EVERY = 2000;

/** Waits for `move`. If the thread goes on for long with no pause, and the cause cannot be seen in the source, a hint gives it. */
export async function explainingDelay<T>(steps: ReliableSteps, notifier: Notifier, move: Promise<T>): Promise<T> {
  let pausesSeen: number | undefined;
  const look = async (): Promise<void> => {
    const isQuiet = pausesSeen === steps.pauseCount && !steps.thread.isHalted;
    pausesSeen = steps.pauseCount;
    const cause = isQuiet ? await causeOfDelay(steps) : undefined;
    if (cause) notifier.warnOnce(cause, 'hint');
  };
  const timer = setInterval(() => steps.thread.inBackground(look()), LOOK_EVERY);
  try {
    return await move;
  } finally {
    clearInterval(timer);
  }
}

async function causeOfDelay({ lastPause, skip }: ReliableSteps): Promise<Problem | undefined> {
  if (!lastPause) return undefined;
  const { at, isReturning } = lastPause.top;
  const frame = await lastPause.nearestUserFrame(skip, isReturning ? 1 : 0);
  if (!frame) return { code: 'step-outside' };
  const match = frame === lastPause.top && at ? matchUnit(at.code, at.offset) : undefined;
  return match && oneLineLoopOf(match.file, match.source) ? { code: 'step-in-loop' } : undefined;
}
