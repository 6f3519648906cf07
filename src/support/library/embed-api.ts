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

/** What the library uses of the bundle that starts the debugger. */
export interface Embed {
  /** Returns when the program is let go on, with the value that `return` at the prompt has given. */
  requestStop(call: Call): { value: unknown } | undefined;
}

/** Whether the TSBUG variable turns the library off. */
export function isTurnedOff(): boolean {
  return firstMatch(/^\s*(off|0|false)\s*$/i, environment().TSBUG ?? '') !== undefined;
}
