import type { Messenger } from './messenger';

const ASK_EVERY = 500;

/**
 * Notices that the debugger's connection has dropped, of which Node says nothing. The debugger keeps a breakpoint on
 * `call` whose condition runs `answer`, and V8 removes a session's breakpoints as the session ends.
 */
export class Presence {
  private hasAnswered = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly messenger: Messenger,
    private readonly onGone: (closesInspector: boolean) => void,
  ) {}

  watch(closesInspector: boolean): void {
    const isStillThere = (): boolean => {
      if (!this.ask()) this.onGone(closesInspector);
      return this.hasAnswered;
    };
    this.messenger.isStillThere = isStillThere;
    this.timer = setInterval(isStillThere, ASK_EVERY).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  /** No condition is evaluated during a pause, so the answer is then always no. */
  ask(): boolean {
    this.hasAnswered = false;
    this.call();
    return this.hasAnswered;
  }

  /** For the next debugger, which may come before the last one has been missed. */
  isDeserted(): boolean {
    return this.messenger.isStillThere !== undefined && !this.ask();
  }

  call(): void {}

  answer(): false {
    this.hasAnswered = true;
    return false;
  }
}
