import { collectGarbage } from '../node/collect-garbage';

const EVALUATIONS = 1000;
// Slower than this, the conditions are not what the program spends its time on.
const DENSE_NS = 1e6;
// Collections take at most about a tenth of the time, however large the heap.
const REST = 10;

/**
 * Each evaluation of a condition leaves an entry in a table of V8's, all with one hash, and the next one searches them
 * all. Only a full collection empties it, and without one a hot condition gets several times slower.
 */
export class ConditionSweeper {
  private count = 0;
  private countedFrom = 0;
  private restsUntil = 0;

  constructor(private readonly now: () => number) {}

  evaluated(): void {
    if (++this.count < EVALUATIONS) return;
    const began = this.now();
    const isDense = began - this.countedFrom < EVALUATIONS * DENSE_NS;
    this.count = 0;
    this.countedFrom = began;
    if (!isDense || began < this.restsUntil) return;
    collectGarbage();
    this.restsUntil = began + (this.now() - began) * REST;
  }
}
