import type { DisplayValue } from '../protocol';
import type { BacktraceRow, FrameInfo, FrameRow, Motion, Session, State, StopInfo } from '../session';
import type { SourceFile } from '../sources';
import { UserError } from '../support/errors';
import type { Settings } from './settings';

export const GROUPS = ['Running', 'Breakpoints', 'Frames and source', 'Values', 'Session'] as const;

export const ANYTIME: readonly State[] = ['starting', 'stopped', 'post-mortem', 'ended'];
export const STARTED: readonly State[] = ['stopped', 'post-mortem', 'ended'];
export const HALTED: readonly State[] = ['stopped', 'post-mortem'];
export const STOPPED: readonly State[] = ['stopped'];

/** One command. `help`, completion and the reference in `docs` are made from these. */
export interface Command {
  name: string;
  aliases: string[];
  group: (typeof GROUPS)[number];
  /** What follows the name. */
  usage: string;
  summary: string;
  details?: string;
  example: string;
  states: readonly State[];
  /** What its arguments are, for Tab and for telling it from code. A list holds the words that may come first. */
  takes?: 'code' | 'location' | 'file' | 'setting' | 'command' | 'signed' | readonly string[];
  /** For a word that is newer than scripts that use it as a name: alone, it prints the program's variable if there is one. */
  yieldsToVariable?: true;
  /** What Enter runs after it. */
  repeat?(line: string): string;
  /** Whether the word and these arguments are a statement of the language instead. */
  isCode?(args: string): boolean;
  run(args: string, context: Context): Promise<void> | void;
}

export interface NamedValue {
  name: string;
  value: string;
}

/** A row of a backtrace, with its values in words. */
export type ShownRow =
  | Exclude<BacktraceRow, FrameRow>
  | (Omit<FrameRow, 'arguments' | 'locals'> & { arguments?: NamedValue[]; locals?: NamedValue[] });

export interface Listing {
  file: SourceFile;
  first: number;
  last: number;
  /** The line that gets the arrow. */
  current?: number;
}

/** What a command has to show. */
export type Report =
  | { kind: 'text'; text: string; data?: unknown }
  /** Printed in the program, where control characters were dealt with. */
  | { kind: 'value'; text: string }
  | ({ kind: 'listing' } & Listing)
  | { kind: 'backtrace'; rows: ShownRow[] }
  | { kind: 'variables'; variables: NamedValue[] }
  | { kind: 'displays'; displays: DisplayValue[] };

/** Several files or functions fit a name in a command that was not typed, and the user has picked none. */
export class AmbiguityError extends UserError {}

/** What a command can use. */
export interface Context {
  readonly session: Session;
  readonly settings: Settings;
  readonly commands: readonly Command[];
  /** The stop that has the prompt. */
  readonly stop?: StopInfo;
  /** The selected frame. Absent where none of the user's code is on the stack. */
  frame?: FrameInfo;
  /** What was listed last since the stop, for `list` to go on from. */
  listing?: Listing;
  /** False under `--json`. */
  readonly isForPeople: boolean;
  /** Whether `set sticky` shows the selected frame above the prompt, in place of listings. */
  readonly hasPanel: boolean;
  /** Whether the user has typed the running command, given it on the command line, or sourced it in one of those ways. */
  readonly isByUser: boolean;
  report(report: Report): void;
  say(text: string, data?: unknown): void;
  warn(text: string): void;
  /** A path as the settings want it shown. */
  shown(path: string): string;
  /** Yes, unless the command was typed and the user says no. */
  confirm(question: string): Promise<boolean>;
  /** The index of the label that the user picks. Throws if they pick none, or cannot be asked. */
  choose(what: string, labels: string[]): Promise<number>;
  history(): string[];
  terminalWidth(): number;
  /** Lets the program go, and shows its next stop or its end. */
  move(motion: Motion, passOver?: 'all' | 'line'): Promise<void>;
  /** Waits for the next stop or the end, and shows it. */
  awaitEvent(): Promise<void>;
  /** Shows a stop that has just got the turn. */
  show(stop: StopInfo): Promise<void>;
  restart(args?: string[]): Promise<void>;
  runFile(path: string): Promise<void>;
  /** Reads and evaluates code until the user leaves. */
  readCode(): Promise<void>;
  /** Lets another program use the terminal. */
  releaseTerminal(): void;
  quit(): Promise<void>;
}

export const again = (line: string): string => line;
