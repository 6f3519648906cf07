import { environment } from './platform';
import { firstMatch } from './taken';

/** A call of `byebug()` or `breakpoint()`. */
export interface Call {
  /** To be run at the stop, after which the program goes on. */
  commands?: string;
  /** Set for `breakpoint()`. */
  breakpoint?: { name?: string; hasContext: boolean };
  context?: unknown;
}

/** What the program itself asks of the debugger. */
export interface Arming {
  /** Stop wherever the user's code throws. */
  catchAll: boolean;
  /** Stop on Ctrl-C. */
  interruptible: boolean;
  /** Stop where a test or a request fails. */
  failures?: boolean;
}

/** What the library uses of the bundle that starts the debugger. */
export interface Embed {
  /** Returns when the program is let go on, with the value that `return` at the prompt has given. */
  requestStop(call: Call): { value: unknown } | undefined;
  /** Makes the debugger ready, so that a crash opens the post-mortem prompt. */
  armDebugger(arming: Arming): void;
}

/** Whether the TSBUG variable turns the library off. */
export function isTurnedOff(): boolean {
  return firstMatch(/^\s*(off|0|false)\s*$/i, environment().TSBUG ?? '') !== undefined;
}
