// While the prompt awaits, a stop in another task's synchronous code cannot be held: that would hold the event loop too.
// So its frames are kept, and it is shown afterwards.
import { remember } from '../../support/lazy';
import { describeFrames, keptFrames } from '../crashes/kept-throws';
import type { SkipRules } from '../model/skip-rules';
import type { Stop } from '../model/stop';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';

export const MOST_PASSED = 20;

interface Passed {
  stop: Stop;
  frameIndex: number;
  number: number;
  description: string;
}

const passed = new WeakMap<Thread, Passed[]>();

/** False if too many are kept already. */
export async function keepPassed(stop: Stop, pause: Pause, skip: SkipRules): Promise<boolean> {
  const { thread, frame = pause.top } = stop;
  const waiting = remember(passed, thread, () => []);
  if (waiting.length >= MOST_PASSED) return false;
  const contextId = frame.script?.contextId ?? thread.mainContextId;
  const { note, objects } = await describeFrames(pause, contextId, skip, true);
  const number = await thread.agent.callIn(contextId, 'waiting.keepFrames', note, ...objects);
  waiting.push({ stop, frameIndex: pause.frames.indexOf(frame), number, description: note.description });
  return true;
}

/** The oldest one, as a look at the past from `live`. */
export async function takePassed(live: Stop): Promise<Stop | undefined> {
  const { thread } = live;
  const next = passed.get(thread)?.shift();
  if (!next) return undefined;
  const { stop, frameIndex, number, description } = next;
  const id = await thread.agent.call('waiting.takeFrames', number);
  thread.hasHandles = true;
  const frames = keptFrames(thread, { id, text: '', description }).slice(frameIndex);
  const [frame] = frames;
  await frame?.load();
  if (frame) frame.shownAt = stop.frame?.shownAt;
  const { kind, reason, breakpoints, watchpoints, commands, caught, call } = stop;
  const facts = { kind, reason, breakpoints, watchpoints, commands, caught, call };
  return { ...facts, thread, frame, frames: () => Promise.resolve(frames), live, hasPassed: true };
}
