import type { RunnerName, SharedTerminal } from '../inspector/program';
import { procFile, processInfo } from '../launch/process-info';
import { freeze } from '../launch/process-tree';
import { PADDING } from '../support/runner-display';
import { TerminalLock } from './terminal-lock';

type Runner = Parameters<SharedTerminal['take']>[0];

const HINTS: Record<RunnerName, string> = {
  jest: 'jest counts the time here against the test. Pass --testTimeout=100000000, or run "tsbug -- jest".',
  vitest: 'vitest counts the time here against the test. Pass --testTimeout=0, or run "tsbug -- vitest".',
  mocha: 'mocha counts the time here against the test. Pass --timeout 0, or run "tsbug -- mocha".',
  node: 'node --test counts the time here against the test. Leave out --test-timeout, or run "tsbug -- node --test".',
};

// A runner's command line that has taken the hint.
const WITHOUT_TIMEOUT = /(^|\0)(--test-?timeout[=\0](0|\d{7,})|(--timeouts?|-t)[=\0]0|--no-timeouts?)(\0|$)/i;

/** The controlling terminal, which sibling processes and a test runner above this one use too. */
export class ControllingTerminal implements SharedTerminal {
  /** The runner of the last stop. */
  runner?: Runner;
  private readonly lock = new TerminalLock();
  private thaw?: () => void;
  private hasHinted = false;

  constructor(private readonly write: (text: string) => void) {}

  async take(runner?: Runner): Promise<void> {
    await this.lock.take();
    this.runner = runner;
    if (!runner) return;
    if (runner.isParent && canFreeze(process.ppid)) this.thaw ??= this.freeze(process.ppid, runner.name);
    if (this.hasHinted) return;
    this.hasHinted = true;
    const commandLine = procFile(runner.isParent ? process.ppid : process.pid, 'cmdline') ?? '';
    if (!WITHOUT_TIMEOUT.test(commandLine)) this.write(`\n(${HINTS[runner.name]})\n`);
    if (runner.isParent && !this.thaw && PADDING[runner.name] !== '')
      this.write(
        `(${runner.name} will draw its progress over this prompt. Start it through npx, npm or tsbug to prevent that.)\n`,
      );
  }

  leave(): void {
    this.thaw?.();
    this.thaw = undefined;
    this.lock.leave();
  }

  /** Nothing else keeps a process that has no debugger in it from writing to the terminal. */
  private freeze(pid: number, name: RunnerName): () => void {
    const thaw = freeze(pid);
    return () => {
      this.write(PADDING[name]);
      thaw();
    };
  }
}

/** A shell that sees its own job stop takes the terminal back, and some wrappers stop along with their child. */
function canFreeze(pid: number): boolean {
  const runner = processInfo(pid);
  const above = runner && processInfo(runner.parent);
  if (!runner || !above || /^(script|sudo|su|tmux.*)$/.test(above.name)) return false;
  return runner.leadsSession || runner.group === above.group;
}
