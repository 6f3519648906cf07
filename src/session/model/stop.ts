import type { Exit } from '../../inspector/program';
import type { Evaluation } from '../evaluate/evaluation';
import type { Frame } from '../v8/frame';
import type { WatchHit } from './watchpoint';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';

export type StopReason =
  | 'entry'
  | 'step'
  | 'finish'
  | 'breakpoint'
  | 'debugger'
  | 'catch'
  | 'interrupt'
  | 'idle'
  | 'crash'
  | 'memory'
  | 'watchpoint'
  | 'replay';

export interface BreakpointHit {
  id: number;
  /** What its condition threw. */
  conditionError?: string;
}

export interface Crash {
  /** For a file that does not parse, `FILE:LINE`. No frame is there. */
  unparsed?: string;
  /** The fatal error, then its causes. */
  errors: string[];
  /** `live` is before any `finally` block has run. */
  locals: 'live' | 'kept' | 'lost';
}

/** A halt that the user gets a prompt for. */
export interface Stop {
  kind: 'stop';
  reason: StopReason;
  thread: Thread;
  /** The frame to select at first. Absent if none of the user's code is on the stack. */
  frame?: Frame;
  /** All frames, innermost first. */
  frames(): Promise<Frame[]>;
  /** Absent after a crash, when there is nothing to step. */
  pause?: Pause;
  breakpoints?: BreakpointHit[];
  watchpoints?: WatchHit[];
  /** To be run as if typed. */
  commands?: string[];
  /** Of the function that `finish` has left, or is about to leave. Without `text`, V8 did not show it. */
  returned?: { text?: string };
  caught?: { catchpoint: string; error: string };
  crash?: Crash;
  /** The thread is ending, and its parent learns why as it would without the debugger. */
  isToldToParent?: boolean;
  /** Lines to show above the listing. */
  notes?: string[];
  /** Set if this is a look at the record of the past, while the program stands at `live`, `back` lines on. */
  replay?: { live: Stop; back: number; evaluationIn(frame: Frame | undefined): Evaluation };
}

export interface End extends Exit {
  kind: 'end';
  ranOutOfMemory?: boolean;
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
