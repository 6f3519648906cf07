// Imported before all else: loading some of Node's own modules fixes what `process.stderr` is.
import { closeSync, constants, openSync } from 'node:fs';
import { LAUNCH_VARIABLE, type LaunchNote } from '../../protocol';
import { codeOf } from '../../support/errors';

const { spareStderr, terminal } = JSON.parse(process.env[LAUNCH_VARIABLE] ?? '{}') as LaunchNote;
delete process.env[LAUNCH_VARIABLE];
// The first terminal that the leader of a session opens becomes its /dev/tty.
if (terminal !== undefined) closeSync(openSync(terminal, constants.O_RDWR));
if (spareStderr !== undefined) restoreStderr(spareStderr);

/** Node has no dup2, but `open` takes the lowest free descriptor. */
function restoreStderr(spare: number): void {
  const open = (): number => openSync(`/dev/fd/${spare}`, constants.O_RDWR | constants.O_NOCTTY);
  try {
    closeSync(open());
    closeSync(2);
    open();
  } catch (error) {
    // After `su` the terminal is another user's. The pipe then stays, and the debugger relays it.
    if (!codeOf(error)) throw error;
  }
  closeSync(spare);
}
