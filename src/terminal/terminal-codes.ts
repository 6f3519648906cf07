import { isatty } from 'node:tty';
import { codeOf } from '../support/errors';
import { writeAll } from '../support/write-all';

export const PASTE_ON = '\x1b[?2004h';
export const PASTE_OFF = '\x1b[?2004l';
export const SHOW_CURSOR = '\x1b[?25h';
export const ERASE_BELOW = '\x1b[J';
export const CLEAR_SCREEN = '\x1b[H\x1b[2J';
export const BELL = '\x07';

const DIRECTIONS = { up: 'A', down: 'B', right: 'C' };

export function move(direction: keyof typeof DIRECTIONS, count: number): string {
  return count > 0 ? `\x1b[${count}${DIRECTIONS[direction]}` : '';
}

/**
 * Goes to the next row unless the cursor is at the start of one. Asking the terminal would cost a round trip, and mix
 * its answer with the keys. So this advances by one row's width, which wraps from any column but the first.
 */
export function freshLine(columns: number): string {
  return ` ${move('right', columns - 3)}  \r`;
}

export function hasCursorControl(fd: number): boolean {
  return process.env.TERM !== 'dumb' && isatty(fd);
}

/** A terminal that has gone is reported by the next read, as the end of input. */
export function writeUnlessHungUp(fd: number, text: string | Uint8Array): void {
  try {
    writeAll(fd, text);
  } catch (error) {
    if (!['EIO', 'ENXIO', 'EPIPE', 'EBADF'].includes(codeOf(error) ?? '')) throw error;
  }
}
