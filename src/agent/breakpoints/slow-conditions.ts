const WORTH_A_HINT_NS = 1e9;
// V8's work on a condition cannot be timed from inside it. The time since the last one is an upper bound, and so is this.
const MOST_FOR_ONE_NS = 250_000;

/** Adds up what the conditions have cost that a restart would compile in. */
export class SlowConditions {
  private spent = 0;
  private last = 0;

  constructor(
    private readonly now: () => number,
    private readonly hint: () => void,
  ) {}

  count(): void {
    if (this.spent > WORTH_A_HINT_NS) return;
    const time = this.now();
    this.spent += Math.min(time - this.last, MOST_FOR_ONE_NS);
    this.last = time;
    if (this.spent > WORTH_A_HINT_NS) this.hint();
  }
}
