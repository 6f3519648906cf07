// The one way into the debugger. Requests and results survive JSON.stringify, and a failed request throws a SessionError.
// A request with no `frame` works in the global scope of the stop that has the turn.
import type { Children, Noun, Page, Value, View } from '../../protocol';
import type { WrittenCall } from '../../sources';
import type { Target } from '../evaluate/inspection';
import type { Result } from '../evaluate/result';
import type { End, Loss, Notice, Reloaded } from '../model/events';
import type { Breakpoint, Display, Location, Motion, Preferences } from '../model/requests';
import type { BacktraceRow, Detail, FrameRow, NamedResult } from '../stops/backtrace';
import type {
  BreakpointInfo,
  FrameId,
  FrameInfo,
  Level,
  SourceInfo,
  StackEntry,
  Status,
  StopId,
  StopInfo,
  ThreadInfo,
  WatchInfo,
} from './info';

export type Session = RunRequests & PlanRequests & StopRequests & SourceRequests;

export interface RunRequests {
  status(): Status;
  /** Returns a function that removes the listener. */
  subscribe(listener: (notice: Notice) => void): () => void;
  /** What affects only printing holds at once, and the rest from the next move on. */
  prefer(preferences: Preferences): void;
  /** Starts the process, which boots but runs none of the program until `nextEvent`. */
  launch(args?: string[]): void;
  /** After `launch`: fails if the program is one to attach to, and cannot be reached. */
  reached(): Promise<void>;
  /** After `launch`: makes the first line of a file a stop, in whichever process runs it first. */
  stopAtStartOf(path: string): void;
  /** Resolves at the first moment after a launch when slow work delays nothing. */
  lull(): Promise<void>;
  /** Waits for the next stop, and gives it the turn, or for the end. */
  nextEvent(): Promise<StopInfo | End>;
  /** Lets the stopped thread go. `passOver` drops later stops: all of them, or those of this line or failure. */
  move(request: { motion: Motion; frame?: FrameId; passOver?: 'all' | 'line' }): Promise<Loss | undefined>;
  /** Puts the edits to one file, or to all, into the stopped thread. With `stop`, the ids of the present one are stale. */
  reload(request: { file?: string; frame?: FrameId }): Promise<{ files: Reloaded[]; stop?: StopInfo }>;
  /** Cancels an evaluation, or stops the running program: in `thread`, if that has any of the user's code. */
  interrupt(thread?: number): void;
  /** Drops all later stops, or all but failures. Returns whether anything is still to be printed. */
  stopStopping(reportsFailures?: boolean): boolean;
  threads(): ThreadInfo[];
  /** Gives the turn to another thread, which is interrupted if it runs. */
  switchThread(id: number): Promise<StopInfo>;
  /** Resolves once all that the program has written so far has been passed on. */
  flushOutput(): Promise<void>;
  /** Whether the signal would end the process of the stop. */
  diesOf(signal: NodeJS.Signals): Promise<boolean>;
  /** Signals the process of the stop. With `awaitsEnd`, it resolves when that has gone. */
  signalStopped(signal: NodeJS.Signals, awaitsEnd: boolean): Promise<void>;
  signalProgram(signal: NodeJS.Signals): void;
  /** Lets the program run on without the debugger. `nextEvent` then gives the end. */
  detach(): Promise<void>;
  /** Ends the program, or lets go of one that is not ours. */
  terminate(): Promise<void>;
  /** As `terminate`, but a crash takes its course first. Resolves to the status that the debugger should exit with. */
  quit(): Promise<number>;
}

export type BreakpointTraits = Pick<Breakpoint, 'lifetime' | 'condition' | 'log' | 'pieces' | 'hitTest'>;

/** These hold for every thread, and outlive a run. A change to what exists reaches the program at the next move, or with `refresh`. */
export interface PlanRequests {
  setBreakpoint(request: { at: Location; frame?: FrameId } & BreakpointTraits): Promise<BreakpointInfo>;
  breakpoints(): BreakpointInfo[];
  changeBreakpoint(
    id: number,
    changes: Partial<Pick<Breakpoint, 'condition' | 'isEnabled' | 'ignoreCount' | 'commands'>>,
  ): void;
  addDisplay(expression: string): Display;
  displays(): Display[];
  enableDisplay(id: number, isEnabled: boolean): void;
  /** With `file`, the names are those at its top level. */
  setWatch(
    request: Pick<WatchInfo, 'expression' | 'command' | 'stops'> & { file?: string; frame?: FrameId },
  ): Promise<WatchInfo>;
  watches(): WatchInfo[];
  remove(noun: Noun, ids: number[]): Promise<void>;
  /** The id that was given out last. */
  lastId(noun: Noun): number;
  /** Class names, and `all`. */
  catchpoints(): string[];
  setCatchpoints(names: string[]): void;
  setRecording(isOn: boolean): Promise<void>;
  refresh(): Promise<void>;
}

export interface StopRequests {
  /** All frames, innermost first. */
  frames(stop: StopId): Promise<{ id: FrameId; isUsers: boolean }[]>;
  frame(id: FrameId, detail: Detail): Promise<{ frame: FrameInfo; row: FrameRow }>;
  /** A frame for the top level of a file that has run. */
  topLevel(request: { file: string; frame?: FrameId }): Promise<FrameInfo>;
  functionName(id: FrameId): Promise<string>;
  /** The user's frames, with the others folded. */
  backtrace(stop: StopId, request: Detail & { selected?: FrameId; limit?: number }): Promise<BacktraceRow[]>;
  /** The frames that have a file, with those of packages, innermost first. `limit` counts from the stop's own frame. */
  stack(stop: StopId, limit?: number): Promise<StackEntry[]>;
  variables(request: { frame?: FrameId; which: Level | 'args' | 'const' | 'all' }): Promise<NamedResult[]>;
  /** The value of code, if getting it changes nothing. */
  peek(request: { frame?: FrameId; code: string }): Promise<Value>;
  /** Gives the value that the target has afterwards. */
  assign(request: { frame?: FrameId; target: Target; code: string }): Promise<Value>;
  /**
   * With `isTyped`, the result becomes `$_`, an unknown name that the code assigns is `declared` for the prompt, and an
   * `await` may let the thread run. `stop` is then the one that takes the place of the present one, whose ids are stale.
   * After the problem `wait-interrupted`, `nextEvent` tells what has happened.
   */
  evaluate(request: {
    frame?: FrameId;
    code: string;
    view: View;
    isTyped?: boolean;
  }): Promise<{ result: Result; declared: string[]; stop?: StopInfo }>;
  /** Expands a value of the stop that has the turn. It runs no getter. */
  children(handle: number, page: Page): Promise<Children>;
  /** Each display that is enabled, or only one. With no stop there are no results. */
  displayValues(request: { frame?: FrameId; id?: number }): Promise<(Display & { result?: Result })[]>;
  watchedValue(id: number): Promise<string | undefined>;
  /** The promises that were pending when they were awaited, and have settled since the last call. */
  takeSettled(): Promise<{ input: string; isRejected: boolean; text: string }[]>;
  namesInScope(
    frame?: FrameId,
  ): Promise<{ variables: string[]; levels: Level[]; privateNames: string[]; promptNames: string[] }>;
  /** Empty if getting the value might change anything. */
  propertyNames(request: { frame?: FrameId; code: string }): Promise<string[]>;
  /** Replaces the value that the stopped function is returning. */
  overrideReturn(request: { frame?: FrameId; code: string }): Promise<void>;
  /** How many recorded lines lie before the stop. */
  recordedLines(): Promise<number>;
  /** Gives the turn to the recorded line `count` lines later, or earlier for a negative one. The present is the last. */
  travel(count: number): Promise<StopInfo>;
  /** The same, as far as the next line that has a breakpoint, or the one before. */
  travelToBreakpoint(direction: 1 | -1): Promise<StopInfo>;
  /** Gives the turn to the first throw of an error. With no `code`, that is the error of the stop or of the `catch` block. */
  origin(request: { frame?: FrameId; code?: string }): Promise<StopInfo>;
  /** Gives the turn back to where the program stands. */
  present(): StopInfo;
}

export interface SourceRequests {
  /** Absent if no such file or function is known. A location with no file is in that of the frame. */
  locate(request: { at: Location; frame?: FrameId }): Promise<{ source: SourceInfo; line: number } | undefined>;
  sourceOf(frame: FrameId): Promise<SourceInfo | undefined>;
  /** For a source that is about to be shown: warns if its lines may not be the code's, and tells if it was edited. */
  checkSource(path: string, looksAtDisk: boolean): { hasChanged: boolean };
  /** Those that the innermost frame's line makes, in the order in which they run. */
  callsOfLine(): Promise<WrittenCall[]>;
  linesWithCode(path: string): number[];
  /** The user's files that have loaded, and the functions of the frame's file. */
  knownPlaces(frame?: FrameId): Promise<{ paths: string[]; functions: string[] }>;
}
