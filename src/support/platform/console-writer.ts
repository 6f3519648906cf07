// A console of Windows reads plain writes in its code page, and may show escape codes as text. Node's stream does not.
import type { WriteStream } from 'node:tty';
import { IS_WINDOWS } from './system';

const writers = new Map<number, WriteStream | undefined>();

/** The stream through which a descriptor must be written, if any. It has written all by the time `write` returns. */
export function consoleWriter(fd: number): WriteStream | undefined {
  if (!IS_WINDOWS) return undefined;
  if (!writers.has(fd)) {
    const { isatty, WriteStream } = process.getBuiltinModule('node:tty');
    // A console that has gone takes its processes with it.
    writers.set(fd, isatty(fd) ? new WriteStream(fd).on('error', () => writers.set(fd, undefined)) : undefined);
  }
  return writers.get(fd);
}

/** For a console that has just been opened: its number may have been another file's. */
export function noteConsole(fd: number): number {
  writers.delete(fd);
  return fd;
}
