import { closeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { isMainThread } from 'node:worker_threads';
import { HAS_STTY, stty, sttyInBackground } from '../support/platform/stty';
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

export interface TerminalModes {
  /** Gives the modes as they were noted to another terminal. */
  copyTo(fd: number): Promise<void>;
  restore(): void;
}

/**
 * Notes the terminal's modes in the background, to undo later what a killed program did to them.
 * Release the `TerminalInput` before `restore`: it would otherwise put the dead program's modes back later.
 */
export function rememberTerminalModes(fd: number, screen = fd): TerminalModes {
  if (isMainThread) surviveHangUp();
  if (!isatty(fd)) return { copyTo: () => Promise.resolve(), restore: () => undefined };
  const resetScreen = (): void => writeUnlessHungUp(screen, hasCursorControl(screen) ? SHOW_CURSOR + PASTE_OFF : '');
  if (!HAS_STTY) return { copyTo: () => Promise.resolve(), restore: resetScreen };
  let modes: string | undefined;
  const note = (answer: string): string => {
    noteNow = undefined;
    return (modes ??= answer);
  };
  noteNow = () => note(stty(fd, '-g'));
  const noted = sttyInBackground(fd, '-g').then(note);

  return {
    async copyTo(other) {
      const wanted = await noted;
      if (wanted !== '') await sttyInBackground(other, wanted);
    },
    restore() {
      // With no answer from stty yet, no program has had the time to change anything.
      if (modes) stty(fd, modes);
      resetScreen();
    },
  };
}
