// What the debugger and the agent inside the program agree on. The debugger calls the agent's methods through the
// inspector, and the agent answers or reports through a binding.
import type { PrintedLine } from '../support/printed-line';
import type { FormatOptions } from '../values/format';

/** The agent's name in the program. It is a lexical global, so no listing of `globalThis` has it. */
export const AGENT = '__tsbug__';
export const BINDING = '__tsbugSend__';
/** The name of the scripts that the agent compiles. With this prefix they count as Node's own. */
export const AGENT_SCRIPT = 'node:tsbug';

/** Carries a LaunchNote to the preload, which removes it before the program can look. */
export const LAUNCH_VARIABLE = 'TSBUG_LAUNCH';

export interface LaunchNote {
  spareStderr?: number;
}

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
  threadId: number;
  nodeMajor: number;
}

/** The thread does nothing but serve the debugger until it is released. */
export type HoldReason = { type: 'started' } | { type: 'compiled'; scriptId: string } | { type: 'crashed' };

export interface Awaiter {
  url: string;
  lineNumber: number;
  columnNumber: number;
  functionName: string;
  /** Not so behind `Promise.all` and its like. */
  isDirect: boolean;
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
  | { type: 'warning'; text: string };

export interface Thrown {
  text: string;
  stack?: string;
  isReferenceError: boolean;
}

/** What to make of a value. */
export type View = FormatOptions['style'] | 'truth' | 'fields' | 'methods';

export type Outcome =
  | { kind: 'value'; text: string; isCut: boolean }
  | { kind: 'items'; items: { name: string; text?: string }[] }
  | ({ kind: 'thrown' } & Thrown)
  /** Nothing was run, as V8 has no value for these of the variables that the code needs. */
  | { kind: 'unavailable'; needs: { index: number; message: string }[] }
  | { kind: 'pending' }
  | { kind: 'cancelled' };

/** The slow evaluations that the debugger may cancel are at least this old, in milliseconds. */
export const CANCEL_AFTER = 150;
