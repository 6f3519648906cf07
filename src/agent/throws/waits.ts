import type { VariableAtAwait } from '../../sources';
import { readOrUndefined } from '../evaluate/evaluator';
import { currentStores, type InStores } from './async-stores';
import { blockScope, type Mark } from './await-marks';
import { field } from './error-facts';
import type { Throws } from './throws';

export interface Wait {
  mark: Mark;
  since: number;
  inStores: InStores;
}

const MOST_KEPT = 1000;
const MOST_SHOWN = 20;

/** The statements that have begun to await and have not ended. The transform tells of those at a module's top level, and of all others while failures are watched. */
export class Waits {
  private begun: Wait[] = [];
  private shown: Wait[] = [];

  constructor(private readonly throws: Throws) {}

  begin(mark: Mark): void {
    const count = this.begun.push(waitAt(mark));
    if (count > MOST_KEPT) this.begun = this.begun.slice(-MOST_KEPT / 2);
  }

  /** Those that began later are mostly of the functions that it called, which a throw may have ended without a word. */
  end(mark: Mark): void {
    const index = this.begun.findLastIndex((wait) => wait.mark === mark);
    if (index >= 0) this.begun.length = index;
  }

  /** Starts afresh. Gives those that may belong to a test with this time-out, latest first. 0 is an unknown one. */
  take(timeout: number): Wait[] {
    // A timer may be late.
    const start = timeout > 0 ? performance.now() - 2 * timeout - 1000 : 0;
    return this.begun
      .splice(0)
      .filter(({ since }) => since >= start)
      .slice(-MOST_SHOWN)
      .reverse();
  }

  /** Makes them ready for `reader` and `examine`, and gives their offsets. */
  show(waits: Wait[]): number[] {
    this.shown = waits;
    return waits.map(({ mark }) => mark[0]);
  }

  /** As `show`, for a crash, which may be the rejection that one of them has got. */
  showAll(): number[] {
    return this.show(this.begun.slice(-MOST_SHOWN).reverse());
  }

  reader(index: number): unknown {
    return this.shown[index]?.mark[1];
  }

  /** Returns the link by which the frame's values are found. `outer` is from the `[[Scopes]]` of its reader. */
  examine(index: number, description: string, variables: VariableAtAwait[], ...outer: unknown[]): number {
    const { mark, inStores } = this.shown[index] as Wait;
    const own = blockScope({ variables, isMarked: true }, mark);
    const objects = [mark[2] && readOrUndefined(mark[2]), own, ...outer.map((scope) => field(scope, 'object'))];
    return this.throws.link(undefined, { description, objects, awaiters: [], inStores });
  }
}

export function waitAt(mark: Mark): Wait {
  return { mark, since: performance.now(), inStores: currentStores() };
}
