import type { RequestFilter, StopRequest } from '../../protocol';
import { pauseHere } from './pause-here';

/** What `return` at the prompt has put in the place of a block's value. */
export interface Override {
  value: unknown;
}

/** The agent's part of `byebug()` and `breakpoint()`. */
export class Requests {
  /** Absent until the debugger is ready for a pause, and once it has gone. */
  filter?: RequestFilter;
  /** What `this` stands for at the prompt. */
  context?: unknown;
  private request?: StopRequest;
  private given?: Override;

  constructor(private readonly vars: Record<string, unknown>) {}

  listen(filter: RequestFilter | undefined): void {
    this.filter = filter;
  }

  /** Returns when the program is let go on. */
  stop(request: StopRequest, context: unknown): Override | undefined {
    // Code that is run from the prompt cannot stop, and must not disturb the stop that there is.
    if (this.request) return undefined;
    [this.request, this.context, this.given] = [request, context, undefined];
    try {
      pauseHere();
      return this.given;
    } finally {
      this.abandon();
    }
  }

  /** Also for a call that is dropped from the stack, with no `finally` block run. */
  abandon(): void {
    this.request = this.context = this.given = undefined;
  }

  current(): StopRequest | undefined {
    return this.request;
  }

  overrideWithLastResult(): void {
    this.override(this.vars.$_);
  }

  /** Has the call return this. */
  override(value: unknown): void {
    this.given = { value };
  }
}
