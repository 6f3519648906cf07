import { spawn } from 'node:child_process';
import { closeSync } from 'node:fs';
import type { Socket } from 'node:net';
import { isatty } from 'node:tty';
import { isMainThread } from 'node:worker_threads';
import { HAS_STTY, stty } from '../support/platform/stty';
import { TOOL_ENVIRONMENT } from '../support/platform/tools';
import { hasCursorControl, PASTE_OFF, SHOW_CURSOR, writeUnlessHungUp } from './terminal-codes';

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
export function rememberTerminalModes(fd: number, screen = fd): { noted(): string; restore(): void } {
  if (isMainThread) surviveHangUp();
  if (!isatty(fd)) return { noted: () => '', restore: () => undefined };
  const resetScreen = (): void => writeUnlessHungUp(screen, hasCursorControl(screen) ? SHOW_CURSOR + PASTE_OFF : '');
  if (!HAS_STTY) return { noted: () => '', restore: resetScreen };
  let modes: string | undefined;
  const note = (answer: Buffer | string): void => {
    modes ??= answer.toString().trim();
    noteNow = undefined;
  };
  noteNow = () => note(stty(fd, '-g'));

  const asking = spawn('stty', ['-g'], { env: TOOL_ENVIRONMENT, stdio: [fd, 'pipe', 'ignore'] });
  // Where there is no stty, nothing can be noted or put back.
  asking.on('error', () => note(''));
  // Its answer is one short write.
  (asking.stdout as Socket | null)?.once('data', note).unref();
  asking.unref();

  return {
    noted() {
      finishNotingModes();
      return modes ?? '';
    },
    restore() {
      // With no answer from stty yet, no program has had the time to change anything.
      if (modes) stty(fd, modes);
      resetScreen();
    },
  };
}
