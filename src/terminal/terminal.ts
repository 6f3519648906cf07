import { isatty } from 'node:tty';
import { isMainThread } from 'node:worker_threads';
import { causeOf } from '../support/errors';
import { HAS_SIGNALS } from '../support/platform/abilities';
import { signalOwnJob } from '../support/platform/processes/signals';
import { GuardedDevice } from './guarded-device';
import type { KeyGuard } from './key-guard';
import { isCtrl, type Key, KeyDecoder } from './keys';
import { freshLine, hasCursorControl, PASTE_OFF, PASTE_ON, writeUnlessHungUp } from './terminal-codes';
import { type DeviceListener, TerminalDevice } from './terminal-device';
import { finishNotingModes } from './terminal-modes';

/** Work that is done sooner never has a key read from under the program. */
const SLOW_WORK_MS = 250;
/** Time for a stop signal to reach every thread. The wait ends only once the process runs again. */
const SUSPEND_MS = 50;
/** Another Node process on this terminal resets its modes as it exits, also in the middle of a prompt. */
const RENEW_MS = 300;
const SIZE_MS = 100;
const CTRL_D = 0x04;

/** The terminal that the debugger shares with the program. It reads a key only when one is asked for. */
export class Terminal {
  /** False where escape codes would show as text. */
  readonly hasCursorControl: boolean;
  private device: TerminalDevice | undefined;
  private readonly decoder = new KeyDecoder((key) => this.onKey(key));
  private readonly queue: Key[] = [];
  private wake: (() => void) | undefined;
  private onInterrupt: (() => void) | undefined;
  /** Until the keyboard is first found idle, its keys may have been typed under the program's modes. */
  private isCatchingUp = false;
  /** No command and no prompt has had its turn since the modes were set. */
  private hasFreshModes = false;
  private isOnStandby = false;
  private hasEnded = false;
  private lastSize = { columns: 80, rows: 24 };

  constructor(
    private readonly inputFd: number,
    private readonly outputFd: number,
    private readonly guard?: KeyGuard,
  ) {
    this.hasCursorControl = hasCursorControl(outputFd);
  }

  get isTaken(): boolean {
    return this.device !== undefined;
  }

  size(): { columns: number; rows: number } {
    return (this.lastSize = this.device?.size() ?? this.lastSize);
  }

  /** Until the returned function is called. It asks, as a Worker gets no signal. */
  watchSize(onChange: () => void): () => void {
    let known = JSON.stringify(this.size());
    const timer = setInterval(() => known !== (known = JSON.stringify(this.size())) && onChange(), SIZE_MS).unref();
    return () => clearInterval(timer);
  }

  write(text: string): void {
    writeUnlessHungUp(this.outputFd, text);
  }

  /** What to write before a prompt, so that it does not erase a line that the program left unfinished. */
  freshLine(): string {
    return this.hasCursorControl ? freshLine(this.size().columns) : '';
  }

  take(): void {
    this.hasFreshModes = !this.device || this.isOnStandby;
    // The program's output may have turned it off.
    if (this.isOnStandby && this.hasCursorControl) this.write(PASTE_ON);
    this.isOnStandby = false;
    if (this.device || this.hasEnded) return;
    finishNotingModes();
    const { inputFd, guard } = this;
    const listener: DeviceListener = {
      onByte: (byte) => {
        this.decoder.push(byte);
        return this.wake !== undefined || this.onInterrupt !== undefined;
      },
      onHangUp: () => this.close(),
    };
    try {
      this.device = guard?.isUp ? new GuardedDevice(inputFd, listener, guard) : new TerminalDevice(inputFd, listener);
    } catch (error) {
      return this.giveUp(error);
    }
    this.isCatchingUp = true;
    if (this.hasCursorControl) this.write(PASTE_ON);
    this.wakeUp();
  }

  /** Like `take`, but also right if the program changed the modes during this turn, as Node does when it exits. */
  retake(): void {
    if (!this.device || this.isOnStandby) this.take();
    const { device, hasFreshModes } = this;
    this.hasFreshModes = false;
    try {
      if (!hasFreshModes) device?.renewRawMode();
    } catch (error) {
      this.giveUp(error);
    }
  }

  /** As `release`, but the modes stay until that is called. It is for a program that cannot reach this terminal. */
  standBy(): void {
    this.isOnStandby = this.device !== undefined;
  }

  release(): void {
    const { device } = this;
    this.isOnStandby = false;
    if (!device) return;
    this.device = undefined;
    if (this.hasCursorControl) this.write(PASTE_OFF);
    device.close();
  }

  close(): void {
    this.hasEnded = true;
    this.release();
    this.wakeUp();
  }

  /** Undefined once the terminal is closed or has hung up. Rejects with the signal's reason. */
  async nextKey(signal?: AbortSignal): Promise<Key | undefined> {
    for (;;) {
      signal?.throwIfAborted();
      this.catchUp();
      if (this.hasEnded) return undefined;
      if (this.queue.length > 0) return this.queue.shift();
      const onAbort = (): void => this.wakeUp();
      signal?.addEventListener('abort', onAbort);
      const renewing = setInterval(() => this.device && this.retake(), RENEW_MS).unref();
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        this.device?.listen();
      });
      clearInterval(renewing);
      signal?.removeEventListener('abort', onAbort);
    }
  }

  /** Keeps keys that were read too early for the next prompt. */
  putBack(keys: Key[]): void {
    this.queue.unshift(...keys);
  }

  /** As `putBack`, for what was read from the terminal on the program's behalf. */
  typeAhead(bytes: Buffer): void {
    for (const byte of bytes) this.decoder.push(byte);
  }

  /** Looks out for Ctrl-C until the returned function is called. Other keys are kept for the next prompt. */
  watchForInterrupt(onInterrupt: () => void): () => void {
    let hasLetGo = false;
    const timer = setTimeout(() => {
      // No signal can be sent that cancels an evaluation, but outside raw mode the console tells every process itself.
      hasLetGo = !HAS_SIGNALS && isMainThread && this.isTaken;
      if (hasLetGo) return this.release();
      this.onInterrupt = onInterrupt;
      this.device?.listen();
    }, SLOW_WORK_MS);
    return () => {
      clearTimeout(timer);
      if (hasLetGo) this.take();
      this.onInterrupt = undefined;
      this.device?.pause();
    };
  }

  /** Stops the job, as Ctrl-Z does outside raw mode, and resolves when it is continued. */
  async suspend(): Promise<void> {
    if (!HAS_SIGNALS) return;
    const wasGuarded = this.guard?.isUp;
    this.release();
    this.guard?.lower();
    signalOwnJob('SIGTSTP');
    await new Promise((resolve) => setTimeout(resolve, SUSPEND_MS));
    if (wasGuarded) this.guard?.raise();
    this.take();
  }

  /** Ends the input. If the terminal has merely hung up, there is nobody to tell. */
  private giveUp(error: unknown): void {
    this.close();
    if (isatty(this.inputFd)) this.write(`*** Cannot read from the terminal: ${causeOf(error)}.\n`);
  }

  private catchUp(): void {
    while (this.isCatchingUp && this.queue.length === 0) {
      const byte = this.device?.poll();
      if (byte === undefined) this.isCatchingUp = false;
      // Linux stores a Ctrl-D that is typed outside raw mode as a zero.
      else this.decoder.push(byte === 0 ? CTRL_D : byte);
    }
  }

  private onKey(key: Key): void {
    if (this.onInterrupt && isCtrl(key, 'c')) {
      this.onInterrupt();
      return;
    }
    this.queue.push(key);
    this.wakeUp();
  }

  private wakeUp(): void {
    const { wake } = this;
    if (!wake) return;
    this.wake = undefined;
    this.device?.pause();
    wake();
  }
}
