import type { SharedTerminal } from '../inspector';
import type { OutputCapture } from './program-output';
import type { PseudoTerminal } from './pseudo-terminal';

/** The user's terminal as one run of the program gets it: through a pseudo-terminal of its own. */
export interface TerminalLoan extends SharedTerminal {
  readonly device: PseudoTerminal;
  /** Which of stdin, stdout and stderr are the user's terminal. */
  readonly streams: number[];
  /** Resolves when the device has the modes of the user's terminal. None of the program may run before that. */
  readonly ready: Promise<void>;
  /** The process that was started. */
  leader?: number;
  /** Shows all that the program has written so far, unless that would draw over a prompt. */
  flush(): void;
  close(): void;
}

/** What the debugger leaves to the program. */
export interface Streams {
  /** False while our stdin holds commands. */
  sharesStdin: boolean;
  /** Whether Ctrl-C is to stop the program for a prompt. Otherwise it is the program's. */
  takesInterrupts?: boolean;
  hasKeyboard?: boolean;
  capture?: OutputCapture;
  lendTerminal?: () => TerminalLoan | undefined;
}

/** The descriptor that the program gets for one of our own three. */
export function streamFor(fd: number, loan: TerminalLoan | undefined): number {
  return loan?.streams.includes(fd) ? loan.device.fd : fd;
}
