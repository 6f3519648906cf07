import { OwnSession } from './own-session';

const LINGER_MS = 1000;

/**
 * Lends out the session. While one is open, promises are slower, but opening one takes a walk over the heap. So it is
 * closed as soon as the running code ends, unless it was needed a moment ago as well.
 */
export class Lease {
  private session?: OwnSession;
  private closedAt = -Infinity;
  private timer?: NodeJS.Timeout;
  private isKept = false;

  borrow(): OwnSession {
    this.timer?.refresh();
    if (this.session) return this.session;
    const session = (this.session = new OwnSession());
    if (performance.now() - this.closedAt > LINGER_MS) queueMicrotask(() => this.close());
    else this.timer = setTimeout(() => this.close(), LINGER_MS).unref();
    return session;
  }

  /** The session, open for good. */
  keep(): OwnSession {
    this.isKept = true;
    return (this.session ??= new OwnSession());
  }

  private close(): void {
    if (this.isKept) return;
    this.session?.close();
    this.session = this.timer = undefined;
    this.closedAt = performance.now();
  }
}
