import { closeSync, constants, openSync } from 'node:fs';
import { isMainThread, parentPort } from 'node:worker_threads';
import { codeOf } from '../support/errors';
import { installAgent } from './agent';
import { closeInspector } from './process-hooks';
import { LAUNCH_VARIABLE, type LaunchNote } from './protocol';

/** Runs before the program, in each of its threads: hides how it was started, and waits for the debugger. */
export function preload(ownPath: string): void {
  delete require.cache[ownPath];
  // The thread that Node runs loader hooks in has none of the user's code.
  if (!isMainThread && !parentPort) return;
  hideFlags(ownPath);
  const note = process.env[LAUNCH_VARIABLE];
  delete process.env[LAUNCH_VARIABLE];
  const { spareStderr } = JSON.parse(note ?? '{}') as LaunchNote;
  if (spareStderr !== undefined) restoreStderr(spareStderr);
  installAgent(closeInspector)?.messenger.hold({ type: 'started' });
}

/** Children inherit `execArgv`, and would wait for a debugger of their own. */
function hideFlags(ownPath: string): void {
  const end = process.execArgv.indexOf(ownPath) + 1;
  if (end > 0 && process.execArgv[0]?.startsWith('--inspect-brk')) process.execArgv.splice(0, end);
}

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
