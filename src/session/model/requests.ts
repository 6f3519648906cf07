// What a front end asks for, as plain data.
import type { Candidate } from '../../protocol';
import type { LogPiece } from '../../sources';
import type { HitTest } from './hit-test';

export type Motion =
  | { kind: 'continue' }
  | { kind: 'step' | 'next' | 'finish'; count: number }
  | { kind: 'until'; line: number }
  /** Into the first of these calls of the line to run. They are the keys that `callsOfLine` gives. */
  | { kind: 'into'; calls: number[] }
  /** Into an expression. When that has ended, the stop that there is now comes again, with its value. */
  | { kind: 'debug'; code: string }
  /** To the start of the frame's call. */
  | { kind: 'redo' };

export type Location =
  /** Without `file`, the current one. */
  { kind: 'line'; file?: string; line: number; column?: number } | { kind: 'function'; name: string; file?: string };

export interface Breakpoint {
  id: number;
  /** Its `file` is a whole path, or the trailing part of one that is not known yet. */
  location: Location;
  /** Where it is, once that is known. */
  place?: { path: string; line: number };
  condition?: string;
  /** The expression that it prints, in place of stopping. With `pieces`, it is the message that those were read from. */
  log?: string;
  pieces?: LogPiece[];
  hitTest?: HitTest;
  /** `continue LOCATION` makes one that goes at the next stop, and that no listing shows. */
  lifetime: 'lasting' | 'once' | 'hidden';
  isEnabled: boolean;
  ignoreCount: number;
  hitCount: number;
  commands: string[];
  /** The user has been told of it, and so is told when its place changes. */
  isAnnounced: boolean;
}

export interface Display {
  id: number;
  expression: string;
  isEnabled: boolean;
}

/** The settings that the session acts on. */
export interface Preferences {
  skip: string[];
  keepVariables: boolean;
  checkpoints: boolean;
  postMortem: boolean;
  failures: boolean;
  lineTrace: boolean;
  /** While not every line is recorded, those that the program stops at are. */
  recordsStops?: boolean;
  basename: boolean;
  colors: boolean;
  width: number;
}

/** The location of a function among the candidates. It is by name where that is unique, as that outlasts an edit. */
export function locationOf({ path: file, function: found }: Candidate): Location | undefined {
  if (!found) return undefined;
  return found.isUnique ? { kind: 'function', name: found.name ?? '', file } : { kind: 'line', file, ...found.start };
}
