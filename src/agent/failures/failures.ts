import { printable } from '../../support/printable';
import type { RunnerName } from '../../support/runners';
import { pauseHere } from '../stops/pause-here';
import type { ThrowLink, Throws } from '../throws/throws';
import type { Waits } from '../throws/waits';
import type { Expectations } from './expectations';
import { HttpRequests } from './http-requests';
import { READERS, type Report } from './test-reports';

export interface FailureReport {
  name: string;
  /** Of the reply, for a request. */
  status?: number;
  isTimeout: boolean;
  /** The offsets of the marks that may tell more: of the statements that still wait, or of an assertion. */
  marks: number[];
  links: ThrowLink[];
}

const LONGEST_NAME = 500;

/** Learns that a test or a request has failed, and keeps that until the debugger asks at the pause that follows. */
export class Failures {
  readonly http = new HttpRequests((report, status) => {
    this.waiting = { ...report, status };
    pauseHere();
    this.waiting = undefined;
  });
  private waiting?: Report & { status?: number };
  private last?: { error: WeakRef<object>; throwCount: number };

  constructor(
    private readonly throws: Throws,
    private readonly waits: Waits,
    private readonly expectations: Expectations,
  ) {}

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
    const { name, status, timeout, error, thrown, text } = waiting;
    const links = this.throws.examine(error, thrown);
    if (links[0] && text !== undefined) links[0].text = text;
    const [waits, assertion] = [this.waits.take(timeout ?? 0), this.expectations.takeUnfinished()];
    const isTimeout = timeout !== undefined;
    const marks = this.waits.show(isTimeout ? waits : assertion ? [assertion] : []);
    return { name: printable(name.slice(0, LONGEST_NAME)), status, isTimeout, marks, links };
  }

  /** A runner records the error of a hook again for each test that the hook was for. */
  private repeats(error: unknown): boolean {
    const { last, throws } = this;
    if (typeof error !== 'object' || error === null) return false;
    this.last = { error: new WeakRef(error), throwCount: throws.count };
    return last?.error.deref() === error && last.throwCount === throws.count;
  }
}
