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
      this.hasAnswered = false;
      this.call();
      if (!this.hasAnswered) this.onGone(closesInspector);
      return this.hasAnswered;
    };
    this.messenger.isStillThere = isStillThere;
    this.timer = setInterval(isStillThere, ASK_EVERY).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  call(): void {}

  answer(): false {
    this.hasAnswered = true;
    return false;
  }
}
