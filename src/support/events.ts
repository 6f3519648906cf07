// What `tsbug --json` writes, one object to a line. Lines and columns count from 1.
import type { DisplayValue } from './printed-line';

export interface StopEvent {
  type: 'stop';
  reason: string;
  /** Null, as are `line`, `column` and `function`, where none of the user's code is on the stack. */
  file: string | null;
  line: number | null;
  column: number | null;
  function: string | null;
  displays: DisplayValue[];
  /** What a terminal would show above the listing: which breakpoint, the return value, the error. */
  text: string;
  /** The numbers of the breakpoints that were hit. */
  breakpoints: number[];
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

export interface LineEvent {
  type: 'trace' | 'log';
  file: string;
  line: number;
  text: string;
  displays?: DisplayValue[];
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

export type DebuggerEvent = StopEvent | ResultEvent | ErrorEvent | LineEvent | OutputEvent | ExitEvent;
