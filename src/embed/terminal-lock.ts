import { linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { codeOf, UserError } from '../support/errors';
import { terminalName } from '../support/platform/console';
import { userFolder } from '../support/platform/private-folder';
import { isAlive, jobOf } from '../support/platform/processes/info';

const TRY_EVERY = 25;

/** Lets the debuggers inside several processes take turns at one terminal. The lock is a file with its holder's id. */
export class TerminalLock {
  private held?: string;

  async take(): Promise<void> {
    try {
      const terminal = terminalName().replace(/\W/g, '_');
      const path = join(userFolder(), `keyboard-${terminal}`);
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
  // Linked into place, so that nobody finds it empty.
  const draft = `${path}-${process.pid}`;
  writeFileSync(draft, String(process.pid));
  try {
    linkSync(draft, path);
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    rmSync(draft, { force: true });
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
    const holder = Number(readFileSync(path, 'utf8'));
    return holder === process.pid || !isAlive(holder) || jobOf(holder)?.terminal !== jobOf(process.pid)?.terminal;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return false;
    throw error;
  }
}
