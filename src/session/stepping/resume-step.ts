// Any pause ends V8's step, also one that the user never sees: a throw that is handled, or a breakpoint's that is ignored.
import { contains, isInTryBlock, maySuspendAt, type Span } from '../../sources';
import { isSameLocation } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { Moves } from './moves';
import { nextLocations } from './next-locations';

/** Takes up a step over again after pauses that had other causes. */
export async function resumeStep(steps: Moves, from: Pause, first: Pause, skipped?: Span[]): Promise<Pause> {
  const { at, body } = from.top;
  const maySuspend = at !== undefined && (skipped ? body?.suspensions.length !== 0 : maySuspendAt(at.code, at.offset));
  let pause = first;
  // Whether V8 is still on the step that was asked for, and not on one that leads back to its frame.
  let isOwnStep = true;
  while (pause.isIncidental || !isOwnStep) {
    const here = pause;
    if (maySuspend && !(await isStillIn(from, pause, skipped))) {
      if (!isOwnStep) return awaitByNet(steps, from, pause);
      if (await isArrivalAfterAwait(steps, from, pause)) return pause;
      // The frame is suspended, and V8 still steps on when that very call resumes.
      pause = await steps.go('resume');
      continue;
    }
    if (pause.depth <= from.depth && !pause.isThrow) return pause;
    // Node 20 steps out of one frame too many from a throw.
    const stepsOut =
      !pause.isThrow ||
      (maySuspend && pause.depth > from.depth && pause.event.reason !== 'exception' && steps.nodeMajor > 20);
    pause = await (stepsOut ? steps.out(here) : steps.pastThrow(here, from.depth));
    isOwnStep = false;
  }
  // A call that resumes steps into whatever it calls first, such as the iterator of a loop.
  const resumed = maySuspend ? pause.frames.findIndex((frame) => frame.isSameFunction(from.top)) : 0;
  return resumed > 0 && !(await isStillIn(from, pause, skipped)) ? steps.outTo(pause, pause.depth - resumed) : pause;
}

/** The frame is off the stack, and V8 has lost its step. It is suspended, or else a throw has ended it. */
async function awaitByNet(steps: Moves, from: Pause, first: Pause): Promise<Pause> {
  const { top } = from;
  if (first.top.isSameFunction(top) && !first.isThrow) return first;
  const isAwaiter = (await first.awaiters()).some(
    ({ frame }) => frame.script === top.script && frame.call.functionName.endsWith(top.call.functionName),
  );
  if (!isAwaiter && !first.isThrow && !(top.at && isInTryBlock(top.at.code, top.at.offset))) return first;
  return steps.untilCaughtIn(top);
}

/** Node 20 does not say that a breakpoint's pause is also the end of a step. Nearness has to decide. */
async function isArrivalAfterAwait(steps: Moves, from: Pause, pause: Pause): Promise<boolean> {
  if (pause.isThrow) return false;
  if (pause.isAtNet) return true;
  if (steps.nodeMajor > 20) return pause.event.reason === 'ambiguous';
  const at = pause.top.isSameFunction(from.top) ? await pause.top.load() : undefined;
  return at !== undefined && (await nextLocations(from.top)).includes(at.offset);
}

/** Whether the call that was on top at `from` is on the stack, as far as anything can tell it from another call. */
async function isStillIn(from: Pause, pause: Pause, skipped?: Span[]): Promise<boolean> {
  const frame = pause.frameAtDepth(from.depth);
  const below = pause.frames.slice(pause.depth - from.depth + 1);
  if (
    !frame?.isSameFunction(from.top) ||
    !below.every(({ call }, index) => isSameLocation(call.location, from.frames[index + 1]?.call.location))
  ) {
    return false;
  }
  const is = await frame.load();
  if (!is || skipped) return true;
  const span = from.top.unit?.span;
  return span === undefined || contains(span, is.offset);
}
