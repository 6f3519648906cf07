import { constants } from 'node:os';
import { nodeInternal } from '../agent';

interface SignalHandle {
  onsignal: () => void;
  start(signal: number): void;
  stop(): void;
  unref(): void;
}

interface Realm {
  internalBinding(name: 'signal_wrap'): { Signal: new () => SignalHandle };
}

/** Hears Ctrl-C in a side thread, and so also while the main thread is busy. `process.on` hears no signal there. */
export class InterruptTrap {
  private handle?: SignalHandle;

  set(onInterrupt: () => void): void {
    if (this.handle) return;
    const { Signal } = nodeInternal<Realm>('internal/bootstrap/realm').internalBinding('signal_wrap');
    this.handle = Object.assign(new Signal(), { onsignal: onInterrupt });
    this.handle.unref();
    this.listen();
  }

  listen(): void {
    this.handle?.start(constants.signals.SIGINT);
  }

  /** For the time of a stop: each evaluation takes the signal over, and does not hand it back. */
  pause(): void {
    this.handle?.stop();
  }

  remove(): void {
    this.pause();
    this.handle = undefined;
  }
}
