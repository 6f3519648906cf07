import type { Program } from '../../inspector';
import type { Problem } from '../../protocol';
import { withSlashes } from '../../support/platform/paths';
import { PADDING } from '../../support/runner-display';
import { type RunnerName, runnerOf } from '../../support/runners';
import type { Script } from '../v8/script';
import type { Thread } from '../v8/thread';
import { supplyVitestMaps } from './vitest-maps';

const DISCOUNT_EVERY = 50;
const STARTED_FROM_PACKAGE = /^\S*\bnode_modules\//;

/** Looks after test runners while a thread is stopped: their time-outs must not run out, nor their display be drawn. */
export class TestRunners {
  private readonly runners = new Map<Thread, RunnerName>();
  private readonly stopped = new Map<Thread, NodeJS.Timeout | undefined>();
  private readonly hushed = new Set<Thread>();
  private readonly keyless = new Set<Thread>();
  private thaw?: () => void;

  constructor(
    private readonly threads: () => Thread[],
    private readonly program: Program,
    private readonly warn: (problem: Problem) => void,
  ) {}

  /** For a thread that is running already, V8 must not report its scripts until this has resolved. */
  async prepare(thread: Thread): Promise<void> {
    const isVitest = await thread.agent.call('runner.prepare');
    if (isVitest && !thread.link.isWaiting && !(await supplyVitestMaps(thread))) this.warn({ code: 'vitest-maps' });
  }

  scriptParsed(thread: Thread, { url }: Script): void {
    const runner = this.runners.has(thread) ? undefined : runnerOf(url);
    if (runner) this.runners.set(thread, runner);
  }

  /** A runner that waits for the stopped thread is not to time out either. */
  threadStopped(thread: Thread): void {
    const waiting = this.runnersAbove(thread);
    let last = thread.haltedAt;
    const discountWaiting = (): void => {
      const passed = -last + (last = performance.now());
      for (const other of waiting) if (!this.stopped.has(other)) this.discount(other, passed);
    };
    this.stopped.set(thread, waiting.length > 0 ? setInterval(discountWaiting, DISCOUNT_EVERY).unref() : undefined);
  }

  threadMoves(thread: Thread): void {
    clearInterval(this.stopped.get(thread));
    // Any tool may be a runner that tsbug has never heard of.
    const isTimed = this.runners.has(thread) || STARTED_FROM_PACKAGE.test(withSlashes(thread.link.label));
    if (this.stopped.delete(thread) && isTimed) this.discount(thread, performance.now() - thread.haltedAt);
  }

  /** Whether a test has started the thread's process. */
  isStartedByTest(thread: Thread): boolean {
    return !this.runners.has(thread) && this.runnersAbove(thread).length > 0;
  }

  threadEnded(thread: Thread): void {
    clearInterval(this.stopped.get(thread));
    for (const known of [this.runners, this.stopped, this.hushed, this.keyless]) known.delete(thread);
  }

  /** Resolves when the terminal is clear for a prompt in this thread. */
  async takeTerminal(thread: Thread): Promise<void> {
    const { terminal } = this.program;
    const { identity } = thread;
    const name = this.runners.get(thread);
    const isForked = identity?.isForked === true;
    await terminal?.take({ pid: identity?.pid, isWorker: identity?.threadId !== 0, isForked, runner: name });
    // The main process of `node --test` has no inspector, and so no agent to put off its timers.
    const parent = name === 'node' && isForked ? identity.parentPid : undefined;
    if (parent !== undefined && !this.threads().some((other) => other.identity?.pid === parent))
      this.thaw ??= this.program.freeze?.(parent);
    if (terminal?.holdsOutput) return;
    const fresh = this.runnersAbove(thread).filter((other) => !this.hushed.has(other));
    for (const other of fresh) this.hushed.add(other);
    const mayRead = (other: Thread): boolean => other.identity?.threadId === 0 && !this.keyless.has(other);
    const readers = this.program.sharesKeyboard ? this.threads().filter(mayRead) : [];
    for (const other of readers) this.keyless.add(other);
    await Promise.all([
      ...fresh.map((other) => other.briefly(other.agent.call('runner.hush', true))),
      ...readers.map((other) => other.briefly(other.agent.call('keys.stop'))),
    ]);
  }

  leaveTerminal(): void {
    for (const thread of this.hushed) thread.inBackground(thread.agent.call('runner.hush', false, PADDING));
    this.hushed.clear();
    for (const thread of this.keyless) thread.inBackground(thread.agent.call('keys.restart'));
    this.keyless.clear();
    this.thaw?.();
    this.thaw = undefined;
    this.program.terminal?.leave();
  }

  private discount(thread: Thread, milliseconds: number): void {
    const discounted = thread.agent.call('runner.discount', Math.ceil(milliseconds), this.runners.get(thread));
    thread.inBackground(discounted.then((isDone) => isDone || this.warn({ code: 'timers-unreachable' })));
  }

  /** The runners' threads that may be waiting for this one, in its process and in those that started it. */
  private runnersAbove(thread: Thread): Thread[] {
    if (this.runners.size === 0) return [];
    const threads = this.threads();
    const line = new Set([thread.identity?.pid]);
    for (const pid of line) {
      const known = threads.find(({ identity }) => identity?.pid === pid)?.identity?.parentPid;
      if (pid !== undefined) line.add(known ?? this.program.parentOf?.(pid));
    }
    // A runner's workers do not wait for each other, but any of them may have started a thread of the user's.
    const mayWait = ({ identity }: Thread): boolean => identity?.threadId === 0 || !this.runners.has(thread);
    return [...this.runners.keys()].filter(
      (other) => other !== thread && line.has(other.identity?.pid) && mayWait(other),
    );
  }
}
