import { spawn, spawnSync, type StdioOptions } from 'node:child_process';
import { closeSync } from 'node:fs';
import type { Socket } from 'node:net';
import { isatty } from 'node:tty';
import { isMainThread } from 'node:worker_threads';
import { hasCursorControl, PASTE_OFF, SHOW_CURSOR, writeUnlessHungUp } from './terminal-codes';

// The system's own, not one that the project's node_modules/.bin puts first.
const STTY_OPTIONS = { env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` } };

/** As it exits, Node restores the modes of its terminal, and aborts if that has hung up. It skips a closed descriptor. */
function surviveHangUp(): void {
  const terminals = [0, 1, 2].filter((fd) => isatty(fd));
  process.once('exit', () => {
    for (const fd of terminals) if (!isatty(fd)) closeSync(fd);
  });
}

/** Notes the modes at once, while the answer from the background is still out. */
let noteNow: (() => void) | undefined;

/** Call this before changing the modes, which the stty in the background may not have read yet. */
export function finishNotingModes(): void {
  noteNow?.();
}

/**
 * Notes the terminal's modes in the background, to undo later what a killed program did to them.
 * Release the `TerminalInput` before `restore`: it would otherwise put the dead program's modes back later.
 */
export function rememberTerminalModes(fd: number): { restore(): void } {
  if (isMainThread) surviveHangUp();
  if (!isatty(fd)) return { restore: () => undefined };
  const options = { ...STTY_OPTIONS, stdio: [fd, 'pipe', 'ignore'] satisfies StdioOptions };
  let modes: string | undefined;
  const note = (answer: Buffer | null): void => {
    modes ??= answer?.toString().trim() ?? '';
    noteNow = undefined;
  };
  noteNow = () => note(spawnSync('stty', ['-g'], options).stdout);

  const stty = spawn('stty', ['-g'], options);
  // Where there is no stty, nothing can be noted or put back.
  stty.on('error', () => note(null));
  // Its answer is one short write.
  (stty.stdout as Socket | null)?.once('data', note).unref();
  stty.unref();

  return {
    restore() {
      // With no answer from stty yet, no program has had the time to change anything.
      if (modes) spawnSync('stty', [modes], { ...options, timeout: 2000 });
      if (hasCursorControl(fd)) writeUnlessHungUp(fd, SHOW_CURSOR + PASTE_OFF);
    },
  };
}
