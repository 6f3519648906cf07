// The user's terminal as a device. On Windows that is two devices, the keyboard and the screen.
import { closeSync, constants, openSync, readSync } from 'node:fs';
import type { SocketConstructorOpts } from 'node:net';
import { ReadStream } from 'node:tty';
import { codeOf } from '../errors';
import { lazy } from '../lazy';
import { consoleWriter, noteConsole } from './console-writer';
import { jobOf } from './processes/info';
import { IS_LINUX, IS_MAC, IS_WINDOWS } from './system';

/** Node offers the size only on a write stream, which learns of changes by a signal that a Worker does not get. */
interface TerminalHandle {
  fd: number;
  getWindowSize(size: number[]): number;
}

const handleOf = (stream: object | undefined): TerminalHandle | null | undefined =>
  (stream as { _handle: TerminalHandle | null } | undefined)?._handle;

// Windows has no way to ask whether two processes share a console. Those of one parent do.
export const terminalName = lazy(() => jobOf(process.pid)?.terminal ?? `of-${process.ppid}`);

const windowsScreen = lazy(() => consoleWriter(openTerminal() ?? 1));

/** The controlling terminal, to be written to, if there is one. */
export function openTerminal(): number | undefined {
  try {
    return IS_WINDOWS ? noteConsole(openSync(String.raw`\\.\CONOUT$`, 'r+')) : openSync('/dev/tty', 'r+');
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}

/** A stream makes its descriptor non-blocking, so it gets one that the program and the shell do not share. */
export function openKeyboard(fd: number): number {
  if (IS_WINDOWS) return openSync(String.raw`\\.\CONIN$`, 'r+');
  const flags = constants.O_RDONLY | constants.O_NOCTTY | constants.O_NONBLOCK;
  // Only on Linux is /dev/fd sure to give a new one. There it fails after `su`, when the device is another user's.
  // On macOS, kqueue refuses /dev/tty, and libuv would start a thread and leave a descriptor open for each stream.
  const own = IS_MAC ? [`/dev/${terminalName()}`] : [];
  const paths = IS_LINUX ? [`/dev/fd/${fd}`, '/dev/tty'] : [...own, '/dev/tty', `/dev/fd/${fd}`];
  for (;;) {
    try {
      return openSync(paths.shift() as string, flags);
    } catch (error) {
      if (paths.length === 0) throw error;
    }
  }
}

/** The keys of the terminal that `fd` is, a byte at a time, through a descriptor of their own. */
export class Keyboard {
  readonly stream: ReadStream;
  private readonly fd: number;
  private readonly ownsFd: boolean;
  private readonly byte = Buffer.alloc(1);

  /** `onByte` returns whether it wants the next byte too. */
  constructor(fd: number, onByte: (byte: number) => boolean) {
    this.fd = openKeyboard(fd);
    const onread = { buffer: this.byte, callback: () => onByte(this.byte.readUInt8()) };
    this.stream = new ReadStream(this.fd, { onread } as SocketConstructorOpts);
    // On Unix, libuv opens the device once more if it can. Otherwise it takes the descriptor over.
    this.ownsFd = !IS_WINDOWS && handleOf(this.stream)?.fd !== this.fd;
  }

  size(): { columns: number; rows: number } {
    const size: number[] = [];
    handleOf(IS_WINDOWS ? windowsScreen() : this.stream)?.getWindowSize(size);
    return { columns: size[0] || 80, rows: size[1] || 24 };
  }

  /** A byte that has already been typed. Windows cannot look without waiting, and keeps keys as they were typed. */
  poll(): number | 'none' | 'hung-up' {
    try {
      return !IS_WINDOWS && readSync(this.fd, this.byte) === 1 ? this.byte.readUInt8() : 'none';
    } catch (error) {
      return codeOf(error) === 'EAGAIN' ? 'none' : 'hung-up';
    }
  }

  close(): void {
    this.stream.destroy();
    if (this.ownsFd) closeSync(this.fd);
  }
}
