// How threads, stops and frames look from outside the session: plain data, with ids to ask for more.
import type { SourcePosition, Variable } from '../../sources';
import type { End, StopFacts } from '../model/events';
import type { Breakpoint } from '../model/requests';

/** These two last until their thread moves on. */
export type StopId = number;
export type FrameId = number;

/** `starting` is before any of the program has run. */
export type State = 'starting' | 'running' | 'stopped' | 'post-mortem' | 'ended';

export interface Status {
  state: State;
  /** The stop that has the turn. Other threads' stops wait. */
  stop?: StopInfo;
  isStopLost: boolean;
  /** How the last run ended. */
  end?: End;
  /** The command line of the next run. A program that was only attached to has none, and cannot be restarted. */
  command?: string;
  /** Whether the program is the debugger's to end. */
  isOwned: boolean;
  /** The file that the user asked to debug. A command has none. */
  entryPath?: string;
  isDetached: boolean;
  /** An interrupt has asked for a stop that has not come yet. */
  isInterrupting: boolean;
  isRecording: boolean;
}

export interface ThreadInfo {
  id: number;
  pid: number;
  /** Node's `threadId`, which is 0 for a process's main thread. */
  threadId: number;
  label: string;
  isStopped: boolean;
  place?: SourcePosition;
}

export interface StopInfo extends StopFacts {
  id: StopId;
  thread: ThreadInfo;
  hasChangedThread: boolean;
  /** How many expressions are being debugged, one inside the other. */
  nesting: number;
  /** False if the stop has had the turn before, as after a replay. */
  isNew: boolean;
  /** The frame to select at first. Absent if none of the user's code is on the stack. */
  frame?: FrameInfo;
  /** Set if this is a look at the record, `back` lines before the present. */
  replay?: { back: number; isOldest: boolean };
}

export interface FrameInfo extends SourcePosition {
  id: FrameId;
  /** False for an async caller, and for a frame that has ended. */
  isRunning: boolean;
  hasValues: boolean;
  /** It stands for a file's top level, and is on no stack. */
  isTopLevel?: boolean;
}

export interface StackEntry extends FrameInfo {
  function: string;
  isUsers: boolean;
  /** Set on the first frame of an async caller, or of a cause. */
  heading?: string;
}

/** Where a variable is declared, seen from a frame. */
export type Level = Variable['level'];

/** A file's text as the program runs it. */
export interface SourceInfo {
  path: string;
  text: string;
}

export interface BreakpointInfo extends Breakpoint {
  /** Whether the code that it is in has yet to load. */
  isPending: boolean;
}

export interface WatchInfo {
  id: number;
  expression: string;
  command: 'watch' | 'tracevar';
  stops: boolean;
  path?: string;
  /** Set if it belongs to one call. */
  functionName?: string;
  hasThreadEnded: boolean;
}
