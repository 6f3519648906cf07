import type { AsyncLocalStorage } from 'node:async_hooks';
import { withoutStubs } from '../../support/program-realm';
import type { AsyncInput } from '../evaluate/async-input';
import { pauseHere } from '../stops/pause-here';
import { captured, type KeptThrow, type ThrowNote, type Throws } from '../throws/throws';
import type { Gates } from './gates';

/** `drained` is when nothing is left in the event loop that could settle the promise. */
export type WaitEnd = 'finished' | 'cancelled' | 'drained';

const POLL_EVERY = 2;

/** Lets the event loop turn for `await` at the prompt. */
export class Waiting {
  private ownTasks?: AsyncLocalStorage<true>;
  private wait?: { advance: () => void; end: (how: WaitEnd) => void };
  private input?: AsyncInput;
  private scope?: (code: string) => unknown;
  private ending?: WaitEnd;
  private readonly passed: KeptThrow[] = [];

  constructor(
    private readonly gates: Gates,
    private readonly throws: Throws,
  ) {}

  /** Runs the input as far as it gets with no wait. */
  start(input: AsyncInput): void {
    this.input = input;
    this.asOwnTask(() => input.advance());
    if (input.outcome) this.forgetOwnTasks();
  }

  /** Marks the tasks that `work` starts as those of the input. */
  private asOwnTask<Result>(work: () => Result): Result {
    return (this.ownTasks ??= withoutStubs(
      () => new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<true>(),
    )).run(true, work);
  }

  /** Before Node 24, the marks cost async hooks. */
  private forgetOwnTasks(): void {
    withoutStubs(() => this.ownTasks?.disable());
    this.ownTasks = undefined;
  }

  isOwnTask(): boolean {
    return this.ownTasks?.getStore() === true;
  }

  /** At its end, the gate with this ticket opens. With no ticket, the agent pauses. */
  begin(ticket?: number): void {
    const input = this.input as AsyncInput;
    const advance = (): void => {
      this.asOwnTask(() => input.advance());
      if (input.outcome) end('finished');
    };
    const timer = withoutStubs(() => setInterval(advance, POLL_EVERY).unref());
    const end = (how: WaitEnd): void => {
      withoutStubs(() => clearInterval(timer));
      this.wait = this.input = input.onSettled = undefined;
      this.ending = how;
      this.forgetOwnTasks();
      // An idle event loop runs no microtask until it has had a task.
      withoutStubs(() => setImmediate(() => (ticket === undefined ? pauseHere() : this.gates.open(ticket))));
    };
    this.ending = undefined;
    this.wait = { advance, end };
    input.onSettled = advance;
  }

  cancel(): void {
    this.wait?.end('cancelled');
  }

  /** True if the event loop has run dry only because of the wait, which the program must not hear of. */
  drained(): boolean {
    if (!this.wait) return false;
    this.wait.advance();
    this.wait?.end('drained');
    return true;
  }

  /** Undefined while it lasts. */
  howEnded(): WaitEnd | undefined {
    return this.ending;
  }

  /** `scope` evaluates code in a call that is about to be suspended. */
  keepScope(scope: (code: string) => unknown): void {
    this.scope = scope;
  }

  inScope(code: string): unknown {
    return this.scope?.(code);
  }

  /** For a stop in synchronous code, which cannot be held. Returns its number. */
  keepFrames(note: ThrowNote, ...objects: unknown[]): number {
    return this.passed.push(captured(note, objects)) - 1;
  }

  /** Returns the link by which the values of those frames are found. */
  takeFrames(number: number): number {
    const kept = this.passed[number];
    if (number === this.passed.length - 1) this.passed.length = 0;
    kept?.copies?.restore();
    return this.throws.link(undefined, kept);
  }
}
