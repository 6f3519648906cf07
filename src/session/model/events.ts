// What the session reports, as plain data.
import type { PrintedLine, Problem, WatchHit } from '../../protocol';
import type { SourcePosition } from '../../sources';
import type { Result } from '../evaluate/result';
import type { Breakpoint } from './requests';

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
  | 'failure'
  | 'memory'
  | 'watchpoint'
  | 'replay'
  | 'origin';

export interface BreakpointHit {
  id: number;
  /** Why its condition had no value. */
  conditionProblem?: Problem;
}

/** An error, for a stop that shows where it was thrown. */
export interface ShownError {
  /** For a file that does not parse, `FILE:LINE`. No frame is there. */
  unparsed?: string;
  /** The error, then its causes. */
  errors: string[];
  /** `live` is while the frames still run. */
  locals: 'live' | 'kept' | 'lost';
}

export interface Failure extends ShownError {
  kind: 'test' | 'request';
  /** The test's, or the method and the path. */
  name: string;
  /** Of the reply to the request. */
  status?: number;
  /** For a time-out: whether the frames are those of what the test was waiting on. */
  timeout?: { isWaitKnown: boolean };
  /** For a test: a request that has just failed in its thread. The frames of that error come last. */
  request?: { name: string; status: number; error: string; isSelected: boolean };
}

/** Why the program has stopped. */
export interface StopFacts {
  kind: 'stop';
  reason: StopReason;
  breakpoints?: BreakpointHit[];
  watchpoints?: WatchHit[];
  /** What `on` or `byebug({ do })` has attached to the stop, for the front end to run. */
  commands?: string[];
  /** Whether the program is to go on by itself once those have run. */
  goesOn?: boolean;
  /** Of the function that `finish` has left, or is about to leave. Without `text`, V8 did not show it. */
  returned?: { text?: string };
  caught?: { catchpoint: string; error: string };
  crash?: ShownError;
  failure?: Failure;
  /** Set if this is a look at the first throw of an error, while the program stands elsewhere. */
  origin?: ShownError;
  /** It came while the prompt was waiting, and its code has run on. The program stands elsewhere. */
  hasPassed?: boolean;
  /** The expression that `debug` has come back from. */
  evaluated?: { input: string; result: Result };
  /** The call has been started again. */
  isRedone?: boolean;
  /** The step was to enter a call, and the line has ended without that. */
  hasMissedCall?: boolean;
  /** The thread is ending, and its parent learns why as it would without the debugger. */
  isToldToParent?: boolean;
  /** The call of `breakpoint()` that asked for the stop. */
  call?: { name?: string; place?: SourcePosition; functionName?: string };
  /** The call of `byebug()` that ended a step early. */
  cutShortAt?: SourcePosition;
}

export interface End {
  kind: 'end';
  /** As a shell reports it: 128+N for a signal. */
  status: number;
  signal?: NodeJS.Signals;
  /** Why the program could not be started, or was lost. */
  failure?: Problem;
  ranOutOfMemory?: boolean;
  unbound?: Unbound[];
  /** It has failed, but the failure was none that the debugger could see. */
  hasUnseenFailure?: boolean;
}

/** Why a breakpoint never bound. */
export type Unbound = { breakpoint: Breakpoint } & (
  | { cause: 'no-process' | 'no-function' | 'no-file' | 'not-loaded' | 'loaded-before' | 'no-code' }
  /** `script` ran, and may have been compiled from the file. */
  | { cause: 'no-map'; script: string }
);

/** What has ended with a thread that was stopped. */
export type Loss =
  | { kind: 'program' }
  | { kind: 'worker'; label: string }
  | { kind: 'process'; label: string; pid: number; mayBeWatched: boolean };

/** What has come of an edit to one file. With neither `problem` nor `waitsFor`, the program runs it. */
export interface Reloaded {
  path: string;
  /** Those that were edited. */
  functions: string[];
  problem?: Problem;
  /** The edit goes in when the calls of these have ended. */
  waitsFor?: string[];
  /** The stopped call was one of an edited function, and has started again. */
  isRestarted?: boolean;
  /** Closures of these, or inside them, that V8 has left with the old code. */
  stranded?: string[];
  /** The numbers of those that have the file too. */
  otherThreads?: number[];
}

/** What happens while no request is waiting for it. */
export type Notice =
  | { kind: 'warning'; problem: Problem }
  /** Worth knowing, though nothing is amiss. */
  | { kind: 'hint'; problem: Problem }
  | { kind: 'reloaded'; file: Reloaded }
  | { kind: 'printed'; line: PrintedLine }
  /** A breakpoint has found its code for the first time in this run, or at another place than was known. */
  | { kind: 'bound'; id: number; path: string; line: number; hasMoved: boolean }
  | { kind: 'thread'; id: number; isAlive: boolean }
  /** The thread of the stop that has the turn has ended. */
  | { kind: 'stop-lost' }
  /** The program has imported `tsbug/failures`. */
  | { kind: 'wants-failures' };

export interface Notifier {
  send(notice: Notice): void;
  warnOnce(problem: Problem, kind?: 'warning' | 'hint'): void;
  /** For an unexpected error in work that no request is waiting for. */
  fail(error: unknown): void;
}
