import type { Exit } from '../../inspector';
import type { Problem } from '../../protocol';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';
import type { End, StopFacts, StopReason } from './events';

/** A halt that the user gets a prompt for. */
export interface Stop extends StopFacts {
  thread: Thread;
  /** The frame to select at first. Absent if none of the user's code is on the stack. */
  frame?: Frame;
  /** All frames, innermost first. */
  frames(): Promise<Frame[]>;
  /** Absent after a crash, when there is nothing to step. */
  pause?: Pause;
  /** For a look at the past: where the program stands. */
  live?: Stop;
  /** Set if this is a look at the record, `back` lines before the present. */
  replay?: { back: number; isOldest: boolean };
}

export function endOf({ failure: message, ...exit }: Exit, otherwise?: Problem): End {
  return { kind: 'end', ...exit, failure: message === undefined ? otherwise : { code: 'launch', message } };
}

/** Unwinds whatever motion is under way. */
export class Arrival extends Error {
  constructor(readonly stop: Stop) {
    super('The program has stopped.');
  }
}

/** A stop at a pause, shown in `frame`. */
export async function stopAt(pause: Pause, reason: StopReason, frame: Frame | undefined): Promise<Stop> {
  await frame?.load();
  if (frame === pause.top) {
    const lineStop = await pause.lineStop();
    if (lineStop) frame.shownAt = { path: lineStop.path, line: lineStop.line, column: lineStop.column };
  }
  let all: Promise<Frame[]> | undefined;
  const frames = async (): Promise<Frame[]> => [...pause.frames, ...(await pause.asyncCallers())];
  return { kind: 'stop', reason, thread: pause.thread, frame, pause, frames: () => (all ??= frames()) };
}
