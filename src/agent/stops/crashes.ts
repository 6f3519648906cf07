import type { Worker } from 'node:worker_threads';
import type { Messenger } from '../link/messenger';
import type { ThrowLink, Throws } from '../throws/throws';
import { LostErrors } from './lost-errors';

/** Holds the thread when an error proves fatal. */
export class Crashes {
  isArmed = false;
  /** The debugger has shown the fatal error. */
  private isReported = false;
  /** It has done so where Node's own report would go, so Node is not to. */
  replacesReport = false;
  private fatal: unknown;
  private isFromEntry = false;
  private rejection?: { reason: unknown };
  private readonly workers = new Map<number, WeakRef<Worker>>();
  private readonly lost = new LostErrors();

  constructor(
    private readonly messenger: Messenger,
    private readonly throws: Throws,
  ) {}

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
    this.fatal = error;
  }

  /** The fatal error, then its causes. */
  examine(): ThrowLink[] {
    return this.throws.examine(this.fatal);
  }

  /** Whether the fatal error has ended the top level of the entry module. */
  hasEndedEntry(): boolean {
    return this.isFromEntry;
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
    // Node reports the rejection of the entry module as one that nobody handles, but with no such event.
    this.isFromEntry = origin === 'unhandledRejection' && this.rejection === undefined;
    // Node wraps a rejection's reason if that is no error.
    const isWrapped = (subject as { code?: unknown } | null | undefined)?.code === 'ERR_UNHANDLED_REJECTION';
    this.crashed(isWrapped && this.rejection ? this.rejection.reason : subject);
  }

  /** Holds the thread, which the error is about to end. */
  crashed(error: unknown): void {
    if (this.isReported && Object.is(error, this.fatal)) return;
    this.isReported = this.replacesReport = false;
    this.setFatal(error);
    this.messenger.hold({ type: 'crashed' });
  }

  private track(worker: Worker): void {
    for (const [id, known] of this.workers) if ((known.deref()?.threadId ?? -1) === -1) this.workers.delete(id);
    this.workers.set(worker.threadId, new WeakRef(worker));
  }
}
