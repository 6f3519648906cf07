import { withSlashes } from '../../support/platform/paths';
import { type RunnerName, RUNNERS } from '../../support/runners';
import { writeAll } from '../../support/write-all';
import { callerOf, StoppedTime } from './stopped-time';

/** The agent's part in a test runner: it keeps stopped time from the time-outs, and the display from the prompt. */
export class RunnerHooks {
  private readonly time = new StoppedTime();
  private isHushed = false;

  /** Call this before the thread loads its code. Returns whether the thread is one of Vitest's. */
  prepare(): boolean {
    if (!process.env.VITEST && !/\/vitest(\.mjs)?$/.test(withSlashes(process.argv[1] ?? ''))) return false;
    // It saves its clocks as it loads.
    this.time.hookClocksOf('vitest');
    showDebuggerTo(RUNNERS.vitest.scripts);
    return true;
  }

  /** Leaves this many milliseconds out of the running timers and of the runner's clocks. False if that failed. */
  discount(milliseconds: number, runner?: RunnerName): boolean {
    const hasClocks = runner === undefined || this.time.hookClocksOf(runner);
    return this.time.discount(milliseconds) && hasClocks;
  }

  /** Holds back what a reporter writes. `padding` is written before it all goes out. */
  hush(isHushed: boolean, padding = ''): void {
    if (isHushed === this.isHushed) return;
    this.isHushed = isHushed;
    if (!isHushed && process.stdout.isTTY) writeAll(1, padding);
    for (const stream of [process.stdout, process.stderr].filter(({ isTTY }) => isTTY)) {
      if (isHushed) stream.cork();
      else stream.uncork();
    }
  }
}

/**
 * Vitest gives its scripts their source maps only if `inspector.url()` says that a debugger may be there. tsbug needs
 * no port, so it answers itself. Other callers get the truth: ava and Next would change how they run.
 */
function showDebuggerTo(callers: RegExp): void {
  const inspector = process.getBuiltinModule('node:inspector');
  const apply = (url: () => string | undefined): string | undefined =>
    url() ?? (callers.test(callerOf(apply)) ? 'tsbug:' : undefined);
  inspector.url = new Proxy(inspector.url, { apply });
}
