import { signatureOf } from '../failures/signature';
import type { End } from '../model/events';
import type { Plan } from '../model/plan';
import type { Motion } from '../model/requests';
import type { Stop } from '../model/stop';
import { isRequested } from '../stops/requested-stops';
import type { Thread } from '../v8/thread';

export interface Floor {
  /** Lets the thread of a stop go on that nobody is to see. */
  pass(stop: Stop): void;
  /** Resolves when the stop can be shown. */
  take(stop: Stop): Promise<void>;
  /** No prompt is to come for now. */
  leave(): void;
}

// How long the terminal is kept for a thread that has been let go. A step may be waiting for a thread that is stopped.
const KEPT_FOR_STEP = 1500;
const KEPT_FOR_CONTINUE = 100;

/** Gives the prompt to one stop at a time, and keeps it with a thread that the user is stepping through. */
export class Turns {
  private readonly waiting: Stop[] = [];
  private readonly shown = new WeakSet<Stop>();
  private end?: End;
  private holder?: Thread;
  private stepping?: Thread;
  private timer?: NodeJS.Timeout;
  private wake?: () => void;

  constructor(
    private readonly plan: Plan,
    private readonly floor: Floor,
  ) {}

  stopOf(thread: Thread): Stop | undefined {
    return this.waiting.find((stop) => stop.thread === thread);
  }

  add(stop: Stop): void {
    this.waiting.push(stop);
    this.wake?.();
  }

  finish(end: End): End {
    this.end = end;
    this.giveUp();
    return end;
  }

  moves(thread: Thread, motion: Motion): void {
    if (thread !== this.holder) return;
    this.stepping = motion.kind === 'continue' ? undefined : thread;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.giveUp(), this.stepping ? KEPT_FOR_STEP : KEPT_FOR_CONTINUE);
  }

  ended(thread: Thread): void {
    if (thread === this.holder) this.moves(thread, { kind: 'continue' });
    this.wake?.();
  }

  async next(): Promise<Stop | End> {
    for (;;) {
      if (this.end) return this.end;
      const stop = this.stepping ? this.stopOf(this.stepping) : this.waiting[0];
      if (!stop) {
        await this.change();
        continue;
      }
      this.remove(stop);
      if (!this.isWanted(stop)) this.floor.pass(stop);
      else if (!stop.thread.connection.isClosed) return this.give(stop);
      else
        this.plan.notifier.send({ kind: 'warning', problem: { code: 'ended-waiting', label: stop.thread.link.label } });
    }
  }

  /** Gives the prompt to a thread's stop if that comes in time. `current` is then the first to wait for its turn. */
  async switchTo(thread: Thread, current: Stop, patience: number): Promise<Stop | undefined> {
    const deadline = performance.now() + patience;
    const timer = setTimeout(() => this.wake?.(), patience + 1);
    while (!this.stopOf(thread) && !thread.connection.isClosed && performance.now() < deadline) await this.change();
    clearTimeout(timer);
    const stop = this.stopOf(thread);
    if (!stop) return undefined;
    this.remove(stop);
    // Its commands have run.
    this.waiting.unshift(Object.assign(current, { commands: [], goesOn: false }));
    return this.give(stop);
  }

  /** The user may have deleted a stop's breakpoint while it waited. */
  private isWanted(stop: Stop): boolean {
    const { plan } = this;
    const signature = signatureOf(stop);
    if (signature !== undefined) return plan.watchesFailures && !plan.silenced.has(signature);
    if (plan.ignoresStops) return false;
    if (!stop.breakpoints || isRequested(stop) || this.shown.has(stop)) return true;
    return stop.breakpoints.some(({ id }) => plan.breakpoints.find(id)?.isEnabled);
  }

  private async give(stop: Stop): Promise<Stop> {
    clearTimeout(this.timer);
    this.stepping = undefined;
    this.holder = stop.thread;
    this.shown.add(stop);
    await this.floor.take(stop);
    return stop;
  }

  private giveUp(): void {
    clearTimeout(this.timer);
    this.holder = this.stepping = undefined;
    this.floor.leave();
    this.wake?.();
  }

  private remove(stop: Stop): void {
    this.waiting.splice(this.waiting.indexOf(stop), 1);
  }

  private change(): Promise<void> {
    return new Promise((resolve) => (this.wake = resolve));
  }
}
