// What the debugger and the agent inside the program agree on. The debugger calls the agent's methods through the
// inspector, and the agent answers or reports through a binding.
import type { Arming, Call } from '../support/library/embed-api';
import type { FormatOptions, Page } from '../values';
import type { PrintedLine } from './printed-line';
import type { Problem, Thrown } from './problems';

/** The agent's name in the program. It is a lexical global, so no listing of `globalThis` has it. */
export const AGENT = '__tsbug__';
export const BINDING = '__tsbugSend__';
/** The name of the scripts that the agent compiles. With this prefix they count as Node's own. */
export const AGENT_SCRIPT = 'node:tsbug';

/** The script in which `byebug()` pauses. V8 must never be told to pass over it. */
export const REQUEST_SCRIPT = 'node:byebug';
/** What reading a variable throws whose value was not kept from a rejection. */
export const OUT_OF_SIGHT = 'V8 does not show the variables of this block after a rejection';
/** The name of the worker threads that tsbug itself starts in a program. */
export const SIDE_THREAD = 'tsbug-side-thread';

/** Carries the path of the debugger's socket to each process that is followed. The preload removes it. */
export const FOLLOW_VARIABLE = 'TSBUG_FOLLOW';

/** Carries a LaunchNote to the preload, which removes it before the program can look. */
export const LAUNCH_VARIABLE = 'TSBUG_LAUNCH';

export interface LaunchNote {
  /** The debugger's socket. */
  followAt?: string;
  /** The URL of a module with loader hooks, which is sure to be registered first. */
  loader?: string;
  spareStderr?: number;
  /** The device that is to become its controlling terminal. */
  terminal?: string;
}

/** The first line from a process that connects to the debugger's socket, or that the debugger connects to. */
export interface Greeting {
  pid: number;
  label: string;
  /** Tells which file its stdout is. */
  stdout?: string;
  /** Code that installs the agent. Absent if the preload does that. */
  installer?: string;
}

/** What a call of `byebug()` or `breakpoint()` asks for. */
export interface StopRequest extends Omit<Call, 'context'> {
  /** The folder of the code that lies between the call and the pause. */
  folder: string;
}

/** Which requests are worth a pause. `commands` is for a debugger that has nobody to prompt. */
export type RequestFilter = 'all' | 'commands' | 'none';

export interface AgentSettings {
  colors: boolean;
  width: number;
  basename: boolean;
  output?: { fd: number; frame?: string };
  /** Milliseconds, for a process that cannot be sent the signal that cancels an evaluation. */
  evaluationLimit?: number;
}

export interface Identity {
  pid: number;
  parentPid: number;
  /** Whether it reports to its parent, as the processes of a test runner do. */
  isForked: boolean;
  threadId: number;
  nodeMajor: number;
  /** Tells which file its stderr is. */
  stderr?: string;
  stderrIsTerminal: boolean;
}

/** The thread does nothing but serve the debugger until it is released. */
export type HoldReason =
  | { type: 'started' }
  | { type: 'compiled'; scriptId: string }
  | { type: 'crashed' }
  /** A function is about to run, in a script of one of these names. `start` is its offset before the transform. */
  | { type: 'rung'; urls: string[]; start: number }
  /** An async function may be ending in a rejection. The agent asks whether it is safe for V8 to pause there. */
  | { type: 'ending'; place: Awaiter }
  | ({ type: 'armed' } & Arming);

export interface Awaiter {
  url: string;
  lineNumber: number;
  columnNumber: number;
  functionName: string;
  /** Not so behind `Promise.all` and its like. */
  isDirect: boolean;
}

/** A file whose top level has run to its end, `loads` times. `silent` are the starts of its functions that have no bell. */
export interface BelledFile {
  url: string;
  loads: number;
  silent: number[];
}

export interface Hit {
  id: number;
  /** What the condition threw. */
  thrown?: Thrown;
}

export type AgentMessage =
  | { type: 'hold'; id: number; reason: HoldReason }
  | { type: 'hits'; hits: Hit[] }
  | { type: 'printed'; line: PrintedLine }
  | { type: 'evaluated' }
  /** The last message of a thread that ends. With `holdId`, it waits for the debugger's last request. */
  | { type: 'leaving'; status?: number; holdId?: number }
  /** The program needs the inspector's port. The debugger is to let go of it, and it reports again without a port. */
  | { type: 'moving' }
  | { type: 'warning'; problem: Problem }
  /** A warning that can wait for the thread's next stop. */
  | { type: 'caveat'; problem: Problem };

/** A value of the program's. */
export interface Value {
  /** As `typeof`, or `null`. */
  type: string;
  /** As the prompt prints it. */
  preview: string;
  isCut: boolean;
  /** Set for an object that can be expanded. It lasts until its thread moves on. */
  handle?: number;
  /** With a handle, for a list or a collection: how many of its children are items. */
  items?: number;
}

export type { Page };

export interface Children {
  /** An accessor has no value, as its getter is never run. `access` is the code that leads from the object to the child. */
  children: { name: string; access?: string; value?: Value }[];
  hasMore: boolean;
}

/** What to make of a value. */
export type View = FormatOptions['style'] | 'truth' | 'fields' | 'methods';

export type Outcome =
  | { kind: 'value'; value: Value }
  | { kind: 'items'; items: { name: string; text?: string }[] }
  | ({ kind: 'thrown' } & Thrown)
  /** Nothing was run, as V8 has no value for these of the variables that the code needs. */
  | { kind: 'unavailable'; needs: { index: number; message: string }[] }
  | { kind: 'pending' }
  | { kind: 'cancelled' };

/** The slow evaluations that the debugger may cancel are at least this old, in milliseconds. */
export const CANCEL_AFTER = 150;
