import type { Program, RunnerName } from '../inspector/program';
import { PADDING } from '../support/runner-display';
import type { Script } from './script';
import type { Thread } from './thread';

/** What a thread does for a test runner. */
interface Role {
  /** It runs tests, and times them. */
  tests?: RunnerName;
  /** It shows the progress. */
  reports?: RunnerName;
  mochaRunnable?: string;
}

// The scripts that give a thread's role away.
const SIGNS: [RegExp, keyof Role, RunnerName][] = [
  [/\/node_modules\/jest-(circus|jasmine2)\//, 'tests', 'jest'],
  [/\/node_modules\/@jest\/core\//, 'reports', 'jest'],
  [/\/node_modules\/@vitest\/runner\//, 'tests', 'vitest'],
  [/\/node_modules\/vitest\/dist\/chunks\/cli-api/, 'reports', 'vitest'],
  [/\/node_modules\/mocha\/lib\/runnable\./, 'tests', 'mocha'],
  [/\/node_modules\/mocha\/lib\/nodejs\/parallel-buffered-runner/, 'reports', 'mocha'],
  [/^node:internal\/test_runner\/harness$/, 'tests', 'node'],
];

const DISCOUNT_EVERY = 50;

/** Looks after test runners while a thread is stopped: their timeouts must not run out, nor their display be drawn. */
export class TestRunners {
  private readonly roles = new Map<Thread, Role>();
  private readonly stopped = new Map<Thread, NodeJS.Timeout | undefined>();
  private readonly hushed = new Set<Thread>();
  private thaw?: () => void;

  /** With a shared terminal, the runner was started without the debugger, and keeps its timeouts. */
  constructor(
    private readonly threads: () => Thread[],
    private readonly program: Program,
  ) {}

  scriptParsed(thread: Thread, { url, path }: Script): void {
    const [, part, name] = SIGNS.find(([sign]) => sign.test(url)) ?? [];
    if (!part) return;
    const mochaRunnable = name === 'mocha' && part === 'tests' ? { mochaRunnable: path } : {};
    this.roles.set(thread, { ...this.roles.get(thread), [part]: name, ...mochaRunnable });
  }

  /** A test that waits for the stopped thread is not to time out either. */
  threadStopped(thread: Thread): void {
    const waiting = this.program.terminal ? [] : this.timersAbove(thread);
    let last = performance.now();
    const discountWaiting = (): void => {
      const passed = -last + (last = performance.now());
      for (const other of waiting) if (!this.stopped.has(other)) this.discount(other, passed);
    };
    this.stopped.set(thread, waiting.length > 0 ? setInterval(discountWaiting, DISCOUNT_EVERY).unref() : undefined);
  }

  threadMoves(thread: Thread): void {
    clearInterval(this.stopped.get(thread));
    if (this.stopped.delete(thread) && !this.program.terminal)
      this.discount(thread, performance.now() - thread.haltedAt);
  }

  threadEnded(thread: Thread): void {
    this.roles.delete(thread);
    this.threadMoves(thread);
  }

  /** Resolves when the terminal is clear for a prompt in this thread. */
  async takeTerminal(thread: Thread): Promise<void> {
    const { tests, reports } = this.roles.get(thread) ?? {};
    const isParent = reports === undefined && thread.identity?.isForked === true;
    await this.program.terminal?.take(tests && { name: tests, isParent });
    // The main process of `node --test` has no inspector, and so no agent to hold its output back.
    const parent = tests === 'node' && isParent ? thread.identity?.parentPid : undefined;
    if (parent !== undefined && !this.threads().some(({ identity }) => identity?.pid === parent))
      this.thaw ??= this.program.freeze?.(parent);
    const reporters = [...this.roles].filter(([other, { reports }]) => reports && other !== thread);
    const fresh = reporters.map(([other]) => other).filter((other) => !this.hushed.has(other));
    for (const other of fresh) this.hushed.add(other);
    await Promise.all(fresh.map((other) => other.briefly(other.agent.call('runner.hush', true))));
  }

  leaveTerminal(): void {
    for (const thread of this.hushed) {
      const padding = PADDING[this.roles.get(thread)?.reports ?? 'node'];
      thread.inBackground(thread.agent.call('runner.hush', false, padding));
    }
    this.hushed.clear();
    this.thaw?.();
    this.thaw = undefined;
    this.program.terminal?.leave();
  }

  private discount(thread: Thread, milliseconds: number): void {
    const { tests, mochaRunnable } = this.roles.get(thread) ?? {};
    if (tests) thread.inBackground(thread.agent.call('runner.discount', Math.ceil(milliseconds), mochaRunnable));
  }

  /** The threads that time tests, in the stopped thread's process and in those that started it. */
  private timersAbove(thread: Thread): Thread[] {
    const threads = this.threads();
    const line = new Set([thread.identity?.pid]);
    for (const pid of line) line.add(threads.find(({ identity }) => identity?.pid === pid)?.identity?.parentPid);
    return threads.filter((other) => {
      const { tests, reports } = this.roles.get(other) ?? {};
      // Vitest's main process loads the same code, but has no tests to time.
      return other !== thread && tests && reports !== 'vitest' && line.has(other.identity?.pid);
    });
  }
}
