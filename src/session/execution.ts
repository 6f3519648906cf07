import { setTimeout as delay } from 'node:timers/promises';
import { unlessClosed } from '../inspector/connection';
import type { Program, ThreadLink } from '../inspector/program';
import { followWorkers } from '../inspector/workers';
import { Debuggee, type DebuggeeListener } from './debuggee';
import type { Plan } from './plan';
import type { End, Stop } from './stop';
import type { Thread } from './thread';

// How long a thread gets to reach the user's code after Ctrl-C, before it counts as idle.
const IDLE_AFTER = 200;
// A thread that is inside a blocking call answers nothing until that returns.
const ANSWER_WITHIN = 250;

/** One run of the program: its threads, and their stops in the order in which the user gets to see them. */
export class Execution implements DebuggeeListener {
  /** The stops that wait for their turn. */
  readonly waiting: Stop[] = [];
  end?: End;
  /** Ctrl-C has asked for a stop that has not come yet. */
  isInterrupting = false;
  readonly ended: Promise<End>;
  private readonly all = new Set<Debuggee>();
  private lastId = 0;
  private wake?: () => void;
  private failure?: string;
  private wasShortOfMemory = false;
  private idleTimer?: NodeJS.Timeout;
  private readonly workerCrashes = new Set<string>();

  constructor(
    readonly program: Program,
    private readonly plan: Plan,
  ) {
    program.onThread((link) => this.add(link, true));
    this.ended = program.exited.then((exit) => {
      clearTimeout(this.idleTimer);
      for (const { thread } of this.all) thread.connection.close();
      const ranOutOfMemory = this.wasShortOfMemory && exit.signal !== undefined && exit.signal !== 'SIGKILL';
      this.end = { kind: 'end', failure: this.failure, ranOutOfMemory, ...exit };
      this.wake?.();
      return this.end;
    });
  }

  /** The threads whose agents have reported, by number. */
  get debuggees(): Debuggee[] {
    return [...this.all].filter(({ id }) => id !== undefined).sort((a, b) => (a.id ?? 0) - (b.id ?? 0));
  }

  debuggeeOf(thread: Thread): Debuggee | undefined {
    return [...this.all].find((debuggee) => debuggee.thread === thread);
  }

  async nextEvent(): Promise<Stop | End> {
    for (;;) {
      if (this.end) return this.end;
      const stop = this.waiting.shift();
      if (stop && this.plan.ignoresStops) this.debuggeeOf(stop.thread)?.move({ kind: 'continue' });
      else if (stop && !stop.thread.connection.isClosed) {
        await this.program.flushOutput();
        return stop;
      } else if (!stop) await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  /** Waits for the threads that stand still, and briefly for the others. */
  async refresh(): Promise<void> {
    await Promise.all(
      this.debuggees.map((debuggee) => {
        const done = debuggee.refresh().catch(unlessClosed);
        if (debuggee.thread.isHalted) return done;
        debuggee.thread.inBackground(done);
        return Promise.race([Promise.allSettled([done]), delay(ANSWER_WITHIN, undefined, { ref: false })]);
      }),
    );
  }

  /** Stops whichever thread first runs the user's code, or else the first one, or only `chosen`. */
  interrupt(chosen?: Debuggee): void {
    const insist = (): void => {
      const idle = chosen ?? this.debuggees[0];
      if (idle) idle.interrupt('anywhere');
      else this.idleTimer = setTimeout(insist, IDLE_AFTER);
    };
    this.isInterrupting = true;
    for (const debuggee of chosen ? [chosen] : this.debuggees) debuggee.interrupt('user-code');
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(insist, IDLE_AFTER);
  }

  started(debuggee: Debuggee): void {
    debuggee.id = ++this.lastId;
  }

  stopped(stop: Stop): void {
    clearTimeout(this.idleTimer);
    this.isInterrupting = false;
    for (const debuggee of this.all) debuggee.cancelInterrupt();
    const { identity } = stop.thread;
    if (stop.crash && identity?.threadId !== 0) this.workerCrashes.add(`${identity?.pid} ${stop.crash.errors[0]}`);
    this.waiting.push(stop);
    this.wake?.();
  }

  startupFailed(failure: string): void {
    this.failure = failure;
  }

  ranOutOfMemory({ identity }: Thread): void {
    // A worker that runs out becomes an error in its parent.
    this.wasShortOfMemory ||= identity?.threadId === 0;
  }

  wasSeenInWorker({ identity }: Thread, error: string): boolean {
    return this.workerCrashes.has(`${identity?.pid} ${error}`);
  }

  async isHandledByParent({ identity }: Thread): Promise<boolean> {
    if (!identity || identity.threadId === 0) return false;
    const others = this.debuggees.filter(
      ({ thread }) => thread.identity?.pid === identity.pid && thread.identity !== identity,
    );
    for (const { thread } of others) {
      const isHandled = await thread.agent.call('crashes.handlesErrorOf', identity.threadId).catch(unlessClosed);
      if (isHandled !== undefined) return isHandled;
    }
    return false;
  }

  private add(link: ThreadLink, isMain: boolean): void {
    const debuggee = new Debuggee(link, this.plan, this);
    this.all.add(debuggee);
    link.connection.onClose(() => this.all.delete(debuggee));
    if (isMain) debuggee.thread.inBackground(followWorkers(link, (worker) => this.add(worker, false)));
    debuggee.thread.inBackground(debuggee.connect());
  }
}
