import { printable } from '../../support/printable';
import type { RunnerName } from '../../support/runners';
import { clip } from '../../values';
import { pauseHere } from '../stops/pause-here';
import type { ThrowLink, Throws } from '../throws/throws';
import type { Waits } from '../throws/waits';
import type { Expectations } from './expectations';
import { type FailedRequest, HttpRequests } from './http-requests';
import { READERS, type Report } from './test-reports';

export interface FailureReport {
  name: string;
  /** Of the reply, for a request. */
  status?: number;
  isTimeout: boolean;
  /** The offsets of the marks that may tell more: of the statements that still wait, or of an assertion. */
  marks: number[];
  links: ThrowLink[];
  /** For a test: the request that a server in its thread has just failed. */
  request?: { name: string; status: number; links: ThrowLink[] };
}

const LONGEST_NAME = 500;
const LONGEST_TEXT = 2000;
// For how many milliseconds a failed request may explain a failed test.
const RECENT = 3000;

/** Learns that a test or a request has failed, and keeps that until the debugger asks at the pause that follows. */
export class Failures {
  readonly http: HttpRequests;
  private hasTests = false;
  private lastRequest?: FailedRequest & { at: number };
  private waiting?: Report & Partial<FailedRequest>;
  private last?: { error: WeakRef<object>; throwCount: number };

  constructor(
    private readonly throws: Throws,
    private readonly waits: Waits,
    private readonly expectations: Expectations,
  ) {
    this.http = new HttpRequests(throws, (failure) => this.answered(failure));
  }

  /** A test may well expect a 5xx, so from now on that is no stop. If the test does not, it fails by itself. */
  expectTests(): void {
    this.hasTests = true;
  }

  /** The condition of a breakpoint where a runner records a failure. */
  reported(runner: RunnerName, subject: unknown, error: unknown): boolean {
    const report = READERS[runner]?.(subject, error);
    this.waiting = report && !this.repeats(report.error) ? report : undefined;
    return this.waiting !== undefined;
  }

  take(): FailureReport | undefined {
    const { waiting } = this;
    this.waiting = undefined;
    if (!waiting) return undefined;
    const { name, status, timeout, error, thrown, kept, text } = waiting;
    const links = this.throws.examine(error, { thrown, kept });
    if (links[0] && text !== undefined) links[0].text = clip(text, LONGEST_TEXT);
    const [waits, assertion] = [this.waits.take(timeout ?? 0), this.expectations.takeUnfinished()];
    const isTimeout = timeout !== undefined;
    const marks = this.waits.show(isTimeout ? waits : assertion ? [assertion] : []);
    return {
      name: printable(name.slice(0, LONGEST_NAME)),
      status,
      isTimeout,
      marks,
      links,
      request: this.takeRecentRequest(),
    };
  }

  private answered(failure: FailedRequest | undefined): void {
    if (this.hasTests) this.lastRequest = failure && { ...failure, at: performance.now() };
    if (this.hasTests || !failure) return;
    this.waiting = failure;
    pauseHere();
    this.waiting = undefined;
  }

  private takeRecentRequest(): FailureReport['request'] {
    const { lastRequest: last } = this;
    this.lastRequest = undefined;
    if (!last || performance.now() - last.at > RECENT) return undefined;
    return { name: printable(last.name), status: last.status, links: this.throws.examine(last.error, last) };
  }

  /** A runner records the error of a hook again for each test that the hook was for. */
  private repeats(error: unknown): boolean {
    const { last, throws } = this;
    if (typeof error !== 'object' || error === null) return false;
    this.last = { error: new WeakRef(error), throwCount: throws.count };
    return last?.error.deref() === error && last.throwCount === throws.count;
  }
}
