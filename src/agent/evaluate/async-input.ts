import { promiseState } from '../../values';

/** Code from the prompt as a generator, which yields what it awaits and whether that is a value of its own making. */
export type Steps = Generator<[value: unknown, isFresh: boolean], unknown, unknown>;

const GENERATOR = Object.getPrototypeOf(function* () {}.prototype) as Record<'next' | 'throw', Steps['next']>;

/** Input that awaits. It passes over promises that have settled, so that no other task need run for those. */
export class AsyncInput {
  /** Set once it has run to its end. */
  outcome?: { value: unknown } | { thrown: unknown };
  awaited: unknown = Promise.resolve();
  /** Hears when `advance` has more to do. A promise of the program's gives no such word: a handler would hide its rejection. */
  onSettled?: () => void;

  constructor(private readonly steps: Steps) {}

  /** Runs until it ends, or awaits a promise that is pending. */
  advance(): void {
    try {
      for (let state; !this.outcome && (state = promiseState(this.awaited)) && state.state !== 'pending';) {
        const resume = state.state === 'rejected' ? GENERATOR.throw : GENERATOR.next;
        const step = Reflect.apply(resume, this.steps, [state.value]);
        if (step.done) this.outcome = { value: step.value };
        else this.await(step.value[0], step.value[1]);
      }
    } catch (thrown) {
      this.outcome = { thrown };
    }
  }

  result(): unknown {
    if (this.outcome && 'thrown' in this.outcome) throw this.outcome.thrown;
    return this.outcome?.value;
  }

  private await(value: unknown, isFresh: boolean): void {
    const state = promiseState(value)?.state;
    // A query builder starts its work only when its own `then` is called.
    const isTakenAsItIs = state !== undefined && (state !== 'pending' || isPlainPromise(value as object));
    this.awaited = isTakenAsItIs ? value : Promise.resolve(value);
    const settled = (): void => this.onSettled?.();
    if (isFresh || !isTakenAsItIs) void Promise.prototype.then.call(this.awaited, settled, settled);
  }
}

/** Of any realm. */
function isPlainPromise(promise: object): boolean {
  const above = (object: unknown): unknown => object && Object.getPrototypeOf(object);
  return !Object.hasOwn(promise, 'then') && above(above(above(promise))) === null;
}
