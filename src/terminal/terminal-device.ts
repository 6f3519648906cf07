import { codeOf } from '../support/errors';
import { Keyboard } from '../support/platform/console';

export interface DeviceListener {
  /** Returns whether it wants the next byte too. */
  onByte(byte: number): boolean;
  onHangUp(): void;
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
  private readonly keyboard: Keyboard;

  constructor(
    private readonly sharedFd: number,
    protected readonly listener: DeviceListener,
    setsRawMode = true,
  ) {
    this.keyboard = new Keyboard(sharedFd, (byte) => listener.onByte(byte));
    this.keyboard.stream.on('error', () => listener.onHangUp()).on('end', () => listener.onHangUp());
    if (setsRawMode) this.keyboard.stream.setRawMode(true);
  }

  size(): { columns: number; rows: number } {
    return this.keyboard.size();
  }

  /** A byte that has already been typed, if there is one. */
  poll(): number | undefined {
    const byte = this.keyboard.poll();
    if (byte === 'hung-up') this.listener.onHangUp();
    return typeof byte === 'number' ? byte : undefined;
  }

  listen(): void {
    // Unlike resume(), this leaves nothing for a later tick that would undo a pause.
    this.keyboard.stream.read(0);
  }

  pause(): void {
    this.keyboard.stream.pause();
  }

  /** A second stream sets the mode, because this one would have to leave it first, and let keys slip through. */
  renewRawMode(): void {
    new TerminalDevice(this.sharedFd, this.listener).discard();
  }

  close(): void {
    this.keyboard.stream.setRawMode(false);
    this.discard();
  }

  /** As `close`, but leaves the modes alone. */
  discard(): void {
    this.keyboard.close();
  }
}
