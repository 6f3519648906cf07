import type { Settings } from '../commands';
import type { Launcher } from '../session';
import type { History } from './input/history/history';
import type { Input } from './input/input';
import type { Piece } from './language/command-file';
import type { Output } from './output/output';

/** What a command line asks for. */
export interface Invocation {
  launcher: Launcher;
  /** Run before any input is read. */
  commands: Piece[];
  /** These win over the start-up files. */
  overrides: Partial<Settings>;
  readsStartupFiles: boolean;
  /** Whether the user is asked before `./.byebugrc` runs code or writes a file. */
  reviewsStartupFiles?: boolean;
  stopsAtEntry: boolean;
  quitsAtEnd: boolean;
  /** No prompt is ever shown. */
  isBatch?: boolean;
}

export interface ReplOptions extends Invocation {
  input: Input;
  output: Output;
  history: History;
  settings: Settings;
  hasKeyboard?: boolean;
  /** After a typed command has failed, the others of its line are not run. */
  dropsLineAtError?: boolean;
  /** Set if nobody can be prompted: these are run at a crash or a catchpoint, and other stops are passed over. */
  unattended?: string[];
  canColor: boolean;
  /** Makes way for the program to run. By default the input is released. */
  beforeMove?: () => void;
  terminalWidth(): number;
  /** Undoes what a program that was killed has done to the terminal. */
  restoreTerminal(): void;
  /** Called once the program has first stopped or ended. */
  afterLaunch?(): void;
}
