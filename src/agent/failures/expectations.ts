import type { Mark } from '../throws/await-marks';
import type { Throws } from '../throws/throws';
import { type Wait, waitAt } from '../throws/waits';

/**
 * Keeps V8 from pausing for the throws that a test expects. Each pause takes milliseconds, and a suite may have
 * thousands. The transform calls `begin` and `end` around each such assertion.
 */
export class Expectations {
  private isAllowed = false;
  private isQuiet = false;
  private hasFallback = false;
  private unfinished?: { wait: Wait; throwCount: number };
  private readonly soon = Promise.resolve();

  constructor(
    private readonly throws: Throws,
    private readonly pauseOnThrows: (state: 'all' | 'none') => void,
  ) {}

  /** The debugger has just told V8 itself which throws to pause for. With `isAllowed`, that is all of them. */
  allow(isAllowed: boolean): void {
    this.isAllowed = isAllowed;
    this.isQuiet = false;
  }

  begin(mark: Mark): void {
    if (!this.isAllowed) return;
    this.isQuiet = true;
    this.pauseOnThrows('none');
    this.throws.forgetPrimitive();
    this.unfinished = { wait: waitAt(mark), throwCount: this.throws.count };
    if (this.hasFallback) return;
    // The statement may fail, or await while other tests run.
    this.hasFallback = true;
    void this.soon.then(() => {
      this.hasFallback = false;
      this.listen();
    });
  }

  end(): void {
    this.unfinished = undefined;
    this.listen();
  }

  /** The assertion that may have failed unseen. This must not `listen`: V8 undoes that as the debugger's request ends. */
  takeUnfinished(): Wait | undefined {
    const { unfinished } = this;
    this.unfinished = undefined;
    return unfinished?.throwCount === this.throws.count ? unfinished.wait : undefined;
  }

  private listen(): void {
    if (this.isQuiet) this.pauseOnThrows('all');
    this.isQuiet = false;
  }
}
