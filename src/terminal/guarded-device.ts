import type { KeyGuard } from './key-guard';
import { type DeviceListener, TerminalDevice } from './terminal-device';

const POLL_EVERY = 8;

/** The terminal behind a key guard, which has set its modes. */
export class GuardedDevice extends TerminalDevice {
  private timer?: NodeJS.Timeout;

  constructor(
    fd: number,
    listener: DeviceListener,
    private readonly guard: KeyGuard,
  ) {
    super(fd, listener, false);
  }

  override listen(): void {
    if (this.timer) return;
    this.timer = setInterval(() => this.readAll(), POLL_EVERY);
    queueMicrotask(() => this.readAll());
  }

  override pause(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  override renewRawMode(): void {
    this.guard.renew();
  }

  override close(): void {
    this.pause();
    this.discard();
  }

  private readAll(): void {
    while (this.timer) {
      const byte = this.poll();
      if (byte === undefined) return;
      if (!this.listener.onByte(byte)) this.pause();
    }
  }
}
