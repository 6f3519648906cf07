import { readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { processInfo, userFolder } from '../launch';
import { codeOf, UserError } from '../support/errors';

const TRY_EVERY = 25;

/** Lets the debuggers inside several processes take turns at one terminal. The lock is a link to its holder's id. */
export class TerminalLock {
  private held?: string;

  async take(): Promise<void> {
    try {
      const terminal = processInfo(process.pid)?.terminal.replace(/\W/g, '_');
      const path = join(userFolder(), `terminal-${terminal}`);
      while (this.held === undefined && !claim(path)) await delay(TRY_EVERY);
      this.held = path;
    } catch (error) {
      // With nowhere to put a lock, a prompt that may be shared is better than none.
      if (!codeOf(error) && !(error instanceof UserError)) throw error;
    }
  }

  leave(): void {
    if (this.held !== undefined) rmSync(this.held, { force: true });
    this.held = undefined;
  }
}

function claim(path: string): boolean {
  try {
    symlinkSync(String(process.pid), path);
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  // Two that find it stale at once must not remove each other's fresh one, so that takes a lock of its own.
  const sweeping = `${path}-sweep`;
  if (isStale(path) && claim(sweeping)) {
    if (isStale(path)) rmSync(path, { force: true });
    rmSync(sweeping, { force: true });
  }
  return false;
}

/** Its holder has died, and the id may have gone to a process on another terminal. */
function isStale(path: string): boolean {
  try {
    const holder = Number(readlinkSync(path));
    return holder === process.pid || processInfo(holder)?.terminal !== processInfo(process.pid)?.terminal;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return false;
    throw error;
  }
}
