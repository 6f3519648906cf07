import { closeSync, constants, openSync, readSync } from 'node:fs';
import type { SocketConstructorOpts } from 'node:net';
import { ReadStream } from 'node:tty';
import { codeOf } from '../support/errors';

export interface DeviceListener {
  /** Returns whether it wants the next byte too. */
  onByte(byte: number): boolean;
  onHangUp(): void;
}

/** Node offers the size only on a write stream, which learns of changes by a signal that a Worker does not get. */
interface TerminalHandle {
  fd: number;
  getWindowSize(size: number[]): number;
}

function handleOf(stream: ReadStream): TerminalHandle | null {
  return (stream as unknown as { _handle: TerminalHandle | null })._handle;
}

/** A stream makes its descriptor non-blocking, so it gets one that the program and the shell do not share. */
export function openForPolling(fd: number): number {
  const flags = constants.O_RDONLY | constants.O_NOCTTY | constants.O_NONBLOCK;
  // Only on Linux is /dev/fd sure to give a new one. There it fails after `su`, when the device is another user's.
  const paths = [`/dev/fd/${fd}`, '/dev/tty'];
  const [first, second] = (process.platform === 'linux' ? paths : paths.reverse()) as [string, string];
  try {
    return openSync(first, flags);
  } catch {
    return openSync(second, flags);
  }
}

/** Leaves the terminal's modes as they are. */
export function sizeOf(fd: number): { columns: number; rows: number } {
  try {
    const device = new TerminalDevice(fd, { onByte: () => false, onHangUp: () => undefined }, false);
    const size = device.size();
    device.discard();
    return size;
  } catch (error) {
    // It has hung up.
    if (!codeOf(error)) throw error;
    return { columns: 80, rows: 24 };
  }
}

/**
 * The terminal in raw mode, from construction to `close`. It is read a byte at a time, because a byte cannot be put
 * back for the program. One is made for each turn at the keyboard: closing a stream makes libuv restore the modes
 * that it first saw, and by a later turn those may no longer be the program's.
 */
export class TerminalDevice {
  private readonly fd: number;
  private readonly stream: ReadStream;
  private readonly ownsFd: boolean;
  private readonly byte = Buffer.alloc(1);

  constructor(
    private readonly sharedFd: number,
    protected readonly listener: DeviceListener,
    setsRawMode = true,
  ) {
    this.fd = openForPolling(sharedFd);
    const onread = { buffer: this.byte, callback: () => listener.onByte(this.byte.readUInt8()) };
    this.stream = new ReadStream(this.fd, { onread } as SocketConstructorOpts);
    // libuv opens the device once more if it can, and otherwise takes the descriptor over.
    this.ownsFd = handleOf(this.stream)?.fd !== this.fd;
    this.stream.on('error', () => listener.onHangUp()).on('end', () => listener.onHangUp());
    if (setsRawMode) this.stream.setRawMode(true);
  }

  size(): { columns: number; rows: number } {
    const size: number[] = [];
    handleOf(this.stream)?.getWindowSize(size);
    return { columns: size[0] || 80, rows: size[1] || 24 };
  }

  /** A byte that has already been typed, if there is one. */
  poll(): number | undefined {
    try {
      if (readSync(this.fd, this.byte) === 1) return this.byte.readUInt8();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') this.listener.onHangUp();
    }
    return undefined;
  }

  listen(): void {
    // Unlike resume(), this leaves nothing for a later tick that would undo a pause.
    this.stream.read(0);
  }

  pause(): void {
    this.stream.pause();
  }

  /** A second stream sets the mode, because this one would have to leave it first, and let keys slip through. */
  renewRawMode(): void {
    new TerminalDevice(this.sharedFd, this.listener).discard();
  }

  close(): void {
    this.stream.setRawMode(false);
    this.discard();
  }

  /** As `close`, but leaves the modes alone. */
  discard(): void {
    this.stream.destroy();
    if (this.ownsFd) closeSync(this.fd);
  }
}
