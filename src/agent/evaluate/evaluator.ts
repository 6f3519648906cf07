import { types } from 'node:util';
import { Script } from 'node:vm';
import {
  AGENT,
  AGENT_SCRIPT,
  type AgentSettings,
  CANCEL_AFTER,
  type Outcome,
  type Thrown,
  type View,
} from '../../protocol';
import { codeOf } from '../../support/errors';
import { ownData, ownList } from '../../support/program-realm';
import { describeThrown, type FormatOptions, formatValue, methodNames, ownFields, promiseState } from '../../values';
import { AsyncInput, type Steps } from './async-input';
import { hideChanceAndTime } from './chance-and-time';
import { Handles } from './handles';

/** Code from the prompt, as closures over the frame that it was typed in. */
export interface Job {
  /** Each reads one variable that the code mentions. */
  needs: (() => unknown)[];
  run: () => unknown;
  /** Each reads one variable that the code assigns. */
  written?: (() => unknown)[];
  /** Set if the code awaits. `run` then gives a generator function, to be called on the receiver. */
  awaits?: { receiver: () => unknown; mayWait: boolean };
  /** It is run by `finish`. */
  isDeferred?: boolean;
}

const PENDING = Symbol('a pending promise was awaited');
const LINGER = 30;

/** Runs what the user typed, and prints the result, without a value ever crossing the connection. */
export class Evaluator {
  /** The names declared at the prompt, and `$_`, `$error` and `$return`. */
  readonly vars = Object.create(null) as Record<string, unknown>;
  private readonly trampoline = new Script(`${AGENT}.evaluator.runWaiting()`, { filename: AGENT_SCRIPT });
  private waiting?: () => Outcome[];
  private prepared?: () => Outcome[];
  private writtenValues: unknown[] = [];
  private awaited: { promise: unknown; input: string }[] = [];
  private input = '';
  private unfinished?: () => Outcome;
  private readonly handedOver = new Map<number, unknown>();
  private restoreChanceAndTime?: () => void;
  isBusy = false;
  readonly handles = new Handles((value, style) => this.format(value, style));

  constructor(
    private readonly settings: () => AgentSettings,
    private readonly waits: { start(input: AsyncInput): void },
    private readonly onSlowEnd: () => void,
  ) {}

  /** With an `input`, the result becomes `$_`. */
  evaluate(jobs: Job[], view: View, input?: string, givesHandles = false): Outcome[] {
    this.input = input ?? '';
    this.waiting = () => ownData(jobs).map((job) => this.run(job, view, input !== undefined, givesHandles));
    this.isBusy = true;
    try {
      // The inspector takes no request while it evaluates, so only a signal can end an endless loop.
      const options = { breakOnSigint: true, timeout: this.settings().evaluationLimit, displayErrors: false };
      return this.trampoline.runInThisContext(options) as Outcome[];
    } catch (error) {
      if (!codeOf(error)?.startsWith('ERR_SCRIPT_EXECUTION_')) throw error;
      return ownList(jobs).map(() => ({ kind: 'cancelled' }));
    } finally {
      this.isBusy = false;
      this.waiting = undefined;
    }
  }

  /** Keeps a call of `evaluate` for another request, in which V8 lets it be cancelled. */
  prepare(call: () => Outcome[]): void {
    this.prepared = call;
  }

  runPrepared(): Outcome[] | undefined {
    const { prepared } = this;
    this.prepared = undefined;
    return prepared?.();
  }

  runWaiting(): Outcome[] | undefined {
    const start = process.hrtime.bigint();
    const outcomes = this.waiting?.();
    if (Number(process.hrtime.bigint() - start) / 1e6 > CANCEL_AFTER / 2) {
      // A signal may be on its way. It must arrive while it can only cancel, and not end the program.
      this.onSlowEnd();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LINGER);
    }
    return outcomes;
  }

  /** The outcome of the job that has been waited for, or put off. */
  finish(): Outcome {
    const { unfinished } = this;
    this.unfinished = undefined;
    return unfinished?.() ?? { kind: 'cancelled' };
  }

  /** The value that the last job gave to one of the variables that it assigned. */
  written(index: number): unknown {
    return this.writtenValues[index];
  }

  /** Which of the variables that the last job assigned have another value when read afresh. */
  lostWrites(written: (() => unknown)[]): number[] {
    const lost = ownList(written).flatMap((read, index) =>
      Object.is(readOrUndefined(read), this.writtenValues[index]) ? [] : [index],
    );
    this.writtenValues = [];
    return lost;
  }

  /** Makes a prompt variable say why it has no value, until it is given one. */
  forget(name: string): void {
    Object.defineProperty(this.vars, name, {
      configurable: true,
      get: () => {
        throw new ReferenceError(`${name} got its value in another run or thread. Declare it again.`);
      },
      set: (value: unknown) => Object.defineProperty(this.vars, name, { value, writable: true }),
    });
  }

  /** Keeps values for the next call, which comes from another context. */
  handOver(slots: number[], ...values: unknown[]): void {
    slots.forEach((slot, index) => this.handedOver.set(slot, values[index]));
  }

  takeOver(slot: number): unknown {
    const value = this.handedOver.get(slot);
    this.handedOver.delete(slot);
    return value;
  }

  /** For a variable that V8 would find further out, or not at all. */
  missing(name: string): never {
    throw new ReferenceError(`${name} is not defined`);
  }

  /** False if that cannot be done. `global` is that of the realm in which code is about to be tried out. */
  hideChanceAndTime(global: object): boolean {
    return (this.restoreChanceAndTime = hideChanceAndTime(global)) !== undefined;
  }

  showChanceAndTime(): void {
    this.restoreChanceAndTime?.();
  }

  /** Gives an idle thread something to run. The timer is V8's, as the program may be in the middle of Node's code. */
  runSoon(code: () => unknown): void {
    const { waitAsync } = Atomics as unknown as { waitAsync: (...args: unknown[]) => { value: Promise<unknown> } };
    void waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10).value.then(code);
  }

  /** Stands for `await` in code that must give its value at once, such as a condition. */
  settled(value: unknown, isFresh: boolean): unknown {
    const state = promiseState(value);
    if (!state) return value;
    // A promise that the prompt made is not the program's, and must not end it by being rejected.
    if (isFresh) void Promise.prototype.then.call(value, undefined, () => undefined);
    if (state.state === 'fulfilled') return state.value;
    if (state.state === 'rejected') throw state.value;
    this.awaited.push({ promise: value, input: this.input });
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- it only unwinds to `run`
    throw PENDING;
  }

  /** The awaited promises that have settled since, and the number that have not. */
  takeSettled(): { settled: { input: string; isRejected: boolean; text: string }[]; pending: number } {
    const states = this.awaited.map(({ promise, input }) => ({ promise, input, now: promiseState(promise) }));
    this.awaited = states.filter(({ now }) => now?.state === 'pending');
    const settled = states.flatMap(({ input, now }) => {
      if (!now || now.state === 'pending') return [];
      const isRejected = now.state === 'rejected';
      return [
        { input, isRejected, text: isRejected ? describeThrown(now.value) : this.format(now.value, 'normal').text },
      ];
    });
    return { settled, pending: this.awaited.length };
  }

  format(value: unknown, style: FormatOptions['style']): { text: string; isCut: boolean } {
    const { colors, width } = this.settings();
    return this.unobserved(() => formatValue(value, { colors, width, style }));
  }

  /** For work that may run the user's code, as custom inspection does. Its probes keep still meanwhile. */
  unobserved<Result>(work: () => Result): Result {
    const wasBusy = this.isBusy;
    this.isBusy = true;
    try {
      return work();
    } finally {
      this.isBusy = wasBusy;
    }
  }

  private run(job: Job, view: View, isKept: boolean, givesHandles: boolean): Outcome {
    const { needs, run, written, awaits } = job;
    const missing = needs.flatMap((read, index) => {
      try {
        read();
        return [];
      } catch (error) {
        return [{ index, message: describeThrown(error) }];
      }
    });
    if (missing.length > 0) return { kind: 'unavailable', needs: missing };
    const conclude = (result: () => unknown): Outcome =>
      this.run({ needs: [], run: result, written }, view, isKept, givesHandles);
    if (job.isDeferred) {
      this.unfinished = () => conclude(run);
      return { kind: 'pending' };
    }
    try {
      const value = awaits ? this.begin(run() as () => Steps, awaits, conclude) : run();
      if (isKept) this.vars.$_ = value;
      return this.show(value, view, givesHandles);
    } catch (error) {
      return error === PENDING ? { kind: 'pending' } : { kind: 'thrown', ...thrownOf(error) };
    } finally {
      if (written) this.writtenValues = written.map(readOrUndefined);
    }
  }

  private begin(
    code: () => Steps,
    { receiver, mayWait }: NonNullable<Job['awaits']>,
    conclude: (result: () => unknown) => Outcome,
  ): unknown {
    const input = new AsyncInput(Reflect.apply(code, readOrUndefined(receiver), []));
    if (mayWait) this.waits.start(input);
    else input.advance();
    if (input.outcome) return input.result();
    if (mayWait) this.unfinished = () => conclude(() => input.result());
    else this.awaited.push({ promise: input.awaited, input: this.input });
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- it only unwinds to `run`
    throw PENDING;
  }

  private show(value: unknown, view: View, givesHandles: boolean): Outcome {
    if (view === 'truth')
      return { kind: 'value', value: { type: 'boolean', preview: String(Boolean(value)), isCut: false } };
    if (view === 'methods') return { kind: 'items', items: methodNames(value).map((name) => ({ name })) };
    if (view !== 'fields') return { kind: 'value', value: this.handles.valueOf(value, view, givesHandles) };
    const items = ownFields(value).map(({ name, value, isAccessor }) => ({
      name,
      text: isAccessor ? '[Getter]' : this.format(value, 'glance').text,
    }));
    return { kind: 'items', items };
  }
}

/** Reads a variable that may be declared but not yet initialised. */
export function readOrUndefined(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    if (thrownOf(error).isReferenceError) return undefined;
    throw error;
  }
}

export function thrownOf(error: unknown): Thrown {
  const text = describeThrown(error);
  const isError = types.isNativeError(error);
  const stack: unknown = isError ? error.stack : undefined;
  return {
    text,
    stack: typeof stack === 'string' ? stack : undefined,
    isReferenceError: isError && text.startsWith('ReferenceError'),
    errorName: /^(\w*Error)\b/.exec(text)?.[1],
    unknownName: /^ReferenceError: (\S+) is not defined$/.exec(text)?.[1],
  };
}
