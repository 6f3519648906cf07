import { spawn, spawnSync } from 'node:child_process';
import type { Socket } from 'node:net';
import { isatty } from 'node:tty';
import { hasCursorControl, PASTE_OFF, SHOW_CURSOR, writeUnlessHungUp } from './terminal-codes';

// The system's own, not one that the project's node_modules/.bin puts first.
const STTY_OPTIONS = { env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` } };

/**
 * Notes the terminal's modes, to undo what a killed program did to them. Call it before anything changes them.
 * Release the `TerminalInput` before `restore`: it would otherwise put the dead program's modes back later.
 */
export function rememberTerminalModes(fd: number): { restore(): void } {
  if (!isatty(fd)) return { restore: () => undefined };
  let noted = '';
  const stty = spawn('stty', ['-g'], { ...STTY_OPTIONS, stdio: [fd, 'pipe', 'ignore'] });
  // Where there is no stty, nothing can be noted or put back.
  stty.on('error', () => (noted = ''));
  stty.stdout?.on('data', (chunk: Buffer) => (noted += chunk.toString()));
  (stty.stdout as Socket | null)?.unref();
  stty.unref();

  return {
    restore() {
      // Until stty has answered, the usual modes are the best guess.
      const modes = noted.endsWith('\n') ? noted.trim() : 'sane';
      spawnSync('stty', [modes], { ...STTY_OPTIONS, stdio: [fd, 'ignore', 'ignore'], timeout: 2000 });
      if (hasCursorControl(fd)) writeUnlessHungUp(fd, SHOW_CURSOR + PASTE_OFF);
    },
  };
}
