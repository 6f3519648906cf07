import { runInThisContext } from 'node:vm';
import { REQUEST_SCRIPT } from '../../protocol';
import { lazy } from '../../support/lazy';

/** What an armed checkpoint runs: code that needs no scope, and then some of the parts that are compiled into it. */
export type Arming = [key: number, parts?: number[], first?: () => void];

// Not compiled while the debugger holds the thread: V8 would not report the script, and so never pause in it.
const pauser = lazy(() => runInThisContext('() => { debugger; }', REQUEST_SCRIPT) as () => void);

/** The agent's end of the calls that the load-time transform compiles into the user's code. */
export class Checkpoints {
  isInProbe = false;
  private armed: (Arming | undefined)[] = [];

  /** `stops` ends the work of each one, and tells whether to pause. */
  constructor(
    private readonly isProgramsTurn: () => boolean,
    private readonly stops: () => boolean,
  ) {}

  /** A key with no parts is disarmed. */
  arm(changes: Arming[]): void {
    for (const arming of changes) {
      const [key, parts] = arming;
      // An array with a gap would become a slow dictionary.
      while (this.armed.length < key) this.armed.push(undefined);
      this.armed[key] = parts && arming;
    }
  }

  disarmAll(): void {
    this.armed = [];
  }

  pass(key: number, compiled: (() => void)[]): void {
    const arming = this.armed[key];
    if (arming === undefined || !this.enter()) return;
    try {
      arming[2]?.();
      const parts = arming[1] ?? [];
      for (let index = 0; index < parts.length; index++) compiled[parts[index] as number]?.();
      if (!this.stops()) return;
    } finally {
      this.isInProbe = false;
    }
    pauser()();
  }

  /** Whether a probe may run. As with V8's own breakpoints, none does in code that a probe or the prompt has called. */
  enter(): boolean {
    return !this.isInProbe && this.isProgramsTurn() && (this.isInProbe = true);
  }

  leave(): void {
    this.isInProbe = false;
  }
}
