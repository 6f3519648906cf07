import { createRequire } from 'node:module';
import { writeAll } from '../support/write-all';
import { callSites } from './call-sites';
import { nodeInternal } from './node-internals';

interface TimerNode {
  _idleStart: number;
  _idleNext: TimerNode;
}

/** What is used of mocha's class for tests and hooks. */
interface Runnable {
  timeout: (this: Runnable, ...args: unknown[]) => unknown;
  run: (this: Runnable, ...args: unknown[]) => unknown;
}

/** The agent's part in a test runner: it keeps stopped time from the timeouts, and the display from the prompt. */
export class RunnerHooks {
  private discounted = 0;
  private hasHookedMocha = false;
  private hushed?: { wasReading: boolean };

  /** Leaves this many milliseconds out of the timers that are running, and out of the runner's own clock. */
  discount(milliseconds: number, mochaRunnable?: string): void {
    if (mochaRunnable !== undefined) this.hookMocha(mochaRunnable);
    this.discounted += milliseconds;
    const { timerListMap } = nodeInternal<{ timerListMap: Record<number, TimerNode> }>('internal/timers');
    // When a list falls due, Node looks at each timer's start again.
    for (const list of Object.values(timerListMap)) {
      for (let timer = list._idleNext; timer !== list; timer = timer._idleNext) timer._idleStart += milliseconds;
    }
  }

  /** Vitest also fails a test by clocks that it saves as it loads. Any other caller gets the true time. */
  hookVitestClocks(): void {
    for (const clock of [Date, Object.getPrototypeOf(performance)] as { now: () => number }[]) {
      const apply = (now: () => number, receiver: unknown): number => {
        const time = now.call(receiver);
        const isRunners = this.discounted > 0 && callSites(1, apply)[0]?.getFileName()?.includes('/@vitest/runner/');
        return isRunners ? time - this.discounted : time;
      };
      clock.now = new Proxy(clock.now, { apply });
    }
  }

  /** Holds back what a reporter writes, and leaves the keyboard alone. `padding` is written before it all goes out. */
  hush(isHushed: boolean, padding = ''): void {
    const { hushed } = this;
    if (isHushed === (hushed !== undefined)) return;
    const streams = [process.stdout, process.stderr].filter(({ isTTY }) => isTTY);
    if (hushed) {
      this.hushed = undefined;
      if (process.stdout.isTTY) writeAll(1, padding);
      for (const stream of streams) stream.uncork();
      if (hushed.wasReading) process.stdin.resume();
    } else {
      this.hushed = { wasReading: process.getActiveResourcesInfo().includes('TTYWrap') && isReadingKeys() };
      for (const stream of streams) stream.cork();
      if (this.hushed.wasReading) process.stdin.pause();
    }
  }

  /** Mocha also compares a test's duration with its timeout, once the test has ended. */
  private hookMocha(path: string): void {
    if (this.hasHookedMocha) return;
    this.hasHookedMocha = true;
    const { prototype } = createRequire(path)(path) as { prototype: Runnable };
    const discountedBefore = new WeakMap<Runnable, number>();
    prototype.run = new Proxy(prototype.run, {
      apply: (run, runnable: Runnable, args: unknown[]) => {
        discountedBefore.set(runnable, this.discounted);
        return run.apply(runnable, args);
      },
    });
    prototype.timeout = new Proxy(prototype.timeout, {
      apply: (timeout, runnable: Runnable, args: unknown[]) => {
        const limit = timeout.apply(runnable, args);
        const isLimited = typeof limit === 'number' && limit > 0;
        return isLimited ? limit + this.discounted - (discountedBefore.get(runnable) ?? 0) : limit;
      },
    });
  }
}

function isReadingKeys(): boolean {
  return process.stdin.isTTY && process.stdin.readableFlowing === true;
}
