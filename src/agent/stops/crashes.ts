import { types } from 'node:util';
import type { Worker } from 'node:worker_threads';
import { printable } from '../../support/printable';
import { describeThrown } from '../../values';
import { thrownOf } from '../evaluate/evaluator';
import type { Messenger } from '../link/messenger';
import { LostErrors } from './lost-errors';

/** The frames of one throw: what the debugger needs to know of them, and their receivers and scope objects. */
interface KeptThrow {
  description: string;
  objects: unknown[];
}

/** The fatal error, or one of its causes. */
export interface CrashLink {
  text: string;
  stack?: string;
  code?: string;
  /** As given to `keep`, if the frames of its throw were kept. */
  description?: string;
}

const LONGEST_CHAIN = 20;
const LONGEST_MESSAGE = 10_000;

/** Keeps the frames of throws for as long as their errors live, and holds the thread when one proves fatal. */
export class Crashes {
  isArmed = false;
  /** The debugger has shown the fatal error. */
  private isReported = false;
  /** It has done so where Node's own report would go, so Node is not to. */
  replacesReport = false;
  /** The fatal error and its causes. */
  chain: unknown[] = [];
  private readonly kept = new WeakMap<object, KeptThrow>();
  /** Equal primitives cannot be told apart, so only the latest throw of one is kept. */
  private keptPrimitive?: KeptThrow & { value: unknown };
  private rejection?: { reason: unknown };
  private readonly workers = new Map<number, WeakRef<Worker>>();
  private readonly lost = new LostErrors();

  constructor(private readonly messenger: Messenger) {}

  /** A rethrow leaves the first throw in place, unless `replaces`. */
  keep(thrown: unknown, replaces: boolean, description: string, ...objects: unknown[]): void {
    if (!isObject(thrown)) this.keptPrimitive = { value: thrown, description, objects };
    else if (replaces || !this.kept.has(thrown)) this.kept.set(thrown, { description, objects });
  }

  /** Some throws will not be seen, and one of them may be of an equal value. */
  forgetPrimitive(): void {
    this.keptPrimitive = undefined;
  }

  /** An object of the throw of `chain[link]`. */
  object(link: number, index: number): unknown {
    return this.keptFor(this.chain[link])?.objects[index];
  }

  /** Whether a throw that nothing catches would be a new crash. */
  wouldEndOnThrow(): boolean {
    return !this.hasLastResort() && !this.isReported;
  }

  private hasLastResort(): boolean {
    return process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();
  }

  /** Whether this thread deals with the error of a worker. Undefined for a worker that is not its own. */
  handlesErrorOf(threadId: number): boolean | undefined {
    const worker = this.workers.get(threadId)?.deref();
    return worker && (worker.listenerCount('error') > 0 || this.hasLastResort());
  }

  setFatal(error: unknown): void {
    this.chain = [error];
    for (let cause = causeOf(error); cause && this.chain.length < LONGEST_CHAIN; cause = causeOf(cause.value)) {
      if (this.chain.includes(cause.value)) break;
      this.chain.push(cause.value);
    }
  }

  describe(): CrashLink[] {
    return this.chain.map((error) => {
      const { stack } = thrownOf(error);
      const code: unknown = isObject(error) ? Object.getOwnPropertyDescriptor(error, 'code')?.value : undefined;
      return {
        text: headlineOf(error),
        stack: stack && printable(stack),
        code: typeof code === 'string' ? code : undefined,
        description: this.keptFor(error)?.description,
      };
    });
  }

  markReported(replacesReport: boolean): void {
    this.isReported = true;
    this.replacesReport = replacesReport;
  }

  /** Nothing catches this error, and Node may fail to notice that. */
  expect(error: unknown): void {
    this.lost.expect(error);
  }

  arm(isArmed: boolean): void {
    this.isArmed = isArmed;
  }

  emitted(event: unknown, [subject, origin]: unknown[], wasHandled: boolean): void {
    if (event === 'uncaughtExceptionMonitor') this.lost.reported();
    if (event === 'worker') this.track(subject as Worker);
    if (event === 'unhandledRejection') this.rejection = wasHandled ? undefined : { reason: subject };
    // Only Node's own emit names an origin.
    if (event !== 'uncaughtException' || wasHandled || typeof origin !== 'string' || !this.isArmed) return;
    // Node wraps a rejection's reason if that is no error.
    const isWrapped = (subject as { code?: unknown } | null | undefined)?.code === 'ERR_UNHANDLED_REJECTION';
    this.crashed(isWrapped && this.rejection ? this.rejection.reason : subject);
  }

  /** Holds the thread, which the error is about to end. */
  crashed(error: unknown): void {
    if (this.isReported && Object.is(error, this.chain[0])) return;
    this.isReported = this.replacesReport = false;
    this.setFatal(error);
    this.messenger.hold({ type: 'crashed' });
  }

  private track(worker: Worker): void {
    for (const [id, known] of this.workers) if ((known.deref()?.threadId ?? -1) === -1) this.workers.delete(id);
    this.workers.set(worker.threadId, new WeakRef(worker));
  }

  private keptFor(thrown: unknown): KeptThrow | undefined {
    if (isObject(thrown)) return this.kept.get(thrown);
    return Object.is(this.keptPrimitive?.value, thrown) ? this.keptPrimitive : undefined;
  }
}

/** Whether `thrown` is of the class with that name or a subclass of it, or calls itself so. */
export function isOfClass(thrown: unknown, name: string): boolean {
  for (let object = thrown; isObject(object) && !types.isProxy(object); object = Object.getPrototypeOf(object)) {
    const own = (holder: unknown, key: string): unknown =>
      isObject(holder) ? Object.getOwnPropertyDescriptor(holder, key)?.value : undefined;
    if (own(own(object, 'constructor'), 'name') === name || own(object, 'name') === name) return true;
  }
  return false;
}

/** Node's own report of a fatal error would run the getter of its message, too. */
function headlineOf(error: unknown): string {
  const text = describeThrown(error);
  if (!text.includes('[Getter]') || !types.isNativeError(error)) return text;
  try {
    return printable(`${error.name}: ${error.message}`.slice(0, LONGEST_MESSAGE));
  } catch (failure) {
    return `${text} (the getter threw ${describeThrown(failure)})`;
  }
}

function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

function causeOf(error: unknown): { value: unknown } | undefined {
  const cause = isObject(error) && !types.isProxy(error) ? Object.getOwnPropertyDescriptor(error, 'cause') : undefined;
  return cause?.value === undefined ? undefined : { value: cause.value };
}
