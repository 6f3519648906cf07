// What `tsbug --json` writes, one object to a line. Lines and columns count from 1.
import type { DisplayValue, LineEvent, WatchEvent } from './printed-line';

export type { DisplayValue, LineEvent, WatchEvent };

export interface StopEvent {
  type: 'stop';
  reason: string;
  /** Null, as are `line`, `column` and `function`, where none of the user's code is on the stack. */
  file: string | null;
  line: number | null;
  column: number | null;
  function: string | null;
  displays: DisplayValue[];
  /** With `set sticky`: the locals that have a value. `was` is their value at the stop before, if that was another. */
  locals?: { name: string; value: string; was?: string }[];
  /** What a terminal would show above the listing: which breakpoint, the return value, the error. */
  text: string;
  /** Set if `reason` is `failure`. `name` is the test's, or the method and the path of the request. */
  failure?: { kind: 'test' | 'request'; name: string; error: string; status?: number; hasLocals: boolean };
  /** The numbers of the breakpoints that were hit. */
  breakpoints: number[];
  /** What has changed. `file` and `line` are those of the line that did it, or null for skipped code. */
  watchpoints: { id: number; expression: string; from: string; to: string; file: string | null; line: number | null }[];
  /** What the debugger runs next by itself, for `on`. Each ends with a `result` or an `error` of its own. */
  commands: string[];
}

/** Each command ends with one `result` or one `error`, after every other event that it caused. */
export interface ResultEvent {
  type: 'result';
  command: string;
  text: string;
  data?: unknown;
}

export interface ErrorEvent {
  type: 'error';
  command: string;
  message: string;
}

/** Something amiss that is no command's outcome, such as a bad line of a command file. */
export interface WarningEvent {
  type: 'warning';
  message: string;
}

export interface OutputEvent {
  type: 'output';
  stream: 'stdout' | 'stderr';
  text: string;
}

export interface ExitEvent {
  type: 'exit';
  status: number;
}

export type DebuggerEvent =
  StopEvent | ResultEvent | ErrorEvent | WarningEvent | LineEvent | WatchEvent | OutputEvent | ExitEvent;
