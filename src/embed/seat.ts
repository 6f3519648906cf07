import { closeSync, existsSync } from 'node:fs';
import { FOLLOW_VARIABLE } from '../protocol';
import { openTerminal } from '../support/platform/console';

/** Where the debugger's commands are to come from. */
export type Seat =
  /** A `tsbug` command has started this process, but something on the way has dropped the preload. */
  | { kind: 'launcher'; socket: string }
  | { kind: 'wait' }
  | { kind: 'commands'; commands: string }
  | { kind: 'terminal' }
  | { kind: 'nobody'; isCi: boolean };

export function chooseSeat(): Seat {
  const { TSBUG = '', TSBUG_COMMANDS: commands = '', CI = '', [FOLLOW_VARIABLE]: socket } = process.env;
  const wish = TSBUG.trim().toLowerCase();
  if (socket !== undefined && existsSync(socket)) return { kind: 'launcher', socket };
  if (wish === 'wait') return { kind: 'wait' };
  if (commands.trim() !== '') return { kind: 'commands', commands };
  const terminal = openTerminal();
  if (terminal === undefined) return { kind: 'nobody', isCi: false };
  closeSync(terminal);
  // Some CI services give a job a terminal, at which nobody sits.
  return wish === 'on' || /^(0|false|)$/i.test(CI) ? { kind: 'terminal' } : { kind: 'nobody', isCi: true };
}
