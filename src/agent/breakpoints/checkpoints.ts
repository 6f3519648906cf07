import { runInThisContext } from 'node:vm';
import { REQUEST_SCRIPT } from '../../protocol';
import { lazy } from '../../support/lazy';
import { setHotFlag } from './hot-flag';

/** What an armed checkpoint runs. It is called with all that the checkpoint hands over, the first as `this` too. */
type Work = (...handed: unknown[]) => void;

/** A key with no work is disarmed. */
export type Arming = [key: number, work?: Work];

// Not compiled while the debugger holds the thread: V8 would not report the script, and so never pause in it.
const pauser = lazy(() => runInThisContext('() => { debugger; }', REQUEST_SCRIPT) as () => void);

/** The agent's end of the calls that the load-time transform compiles into the user's code. */
export class Checkpoints {
  /** Whether any is armed. Each checkpoint reads this first. */
  declare readonly isOn: boolean;
  isInProbe = false;
  /** Whether that probe is a checkpoint's, and not a condition of V8's. */
  isPassing = false;
  private armed: (Work | undefined)[] = [];

  /** `stops` ends the work of each one, and tells whether to pause. */
  constructor(
    private readonly isProgramsTurn: () => boolean,
    private readonly stops: () => boolean,
  ) {
    setHotFlag(this, false);
  }

  arm(changes: Arming[]): void {
    for (const [key, work] of changes) {
      // An array with a gap would become a slow dictionary.
      while (this.armed.length < key) this.armed.push(undefined);
      this.armed[key] = work;
    }
    setHotFlag(this, this.armed.some(Boolean));
  }

  disarmAll(): void {
    this.armed = [];
    setHotFlag(this, false);
  }

  pass(key: number, handed: unknown[]): void {
    const work = this.armed[key];
    if (work === undefined || !this.enter()) return;
    try {
      this.isPassing = true;
      Reflect.apply(work, handed[0], handed);
      if (!this.stops()) return;
    } finally {
      this.isInProbe = this.isPassing = false;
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
