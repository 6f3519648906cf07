import type { SharedTerminal, StoppedThread } from '../inspector';
import { findKeyReaders } from '../support/platform/key-readers';
import { commandLineOf, processInfo } from '../support/platform/processes/info';
import { freeze } from '../support/platform/processes/signals';
import { PADDING } from '../support/runner-display';
import type { RunnerName } from '../support/runners';
import type { KeyGuard } from '../terminal';
import { TerminalLock } from './terminal-lock';

// The debugger has come too late for a clock that the runner has saved, and cannot reach the timers of a parent.
const HINTS: Partial<Record<RunnerName, string>> = {
  jest: 'The timers of this test wait for you. If jest still times out, pass --testTimeout=100000000.',
  mocha: 'The timers of this test wait for you. If mocha still times out, pass --timeout 0.',
  vitest: 'vitest counts the time here against the test. Pass --testTimeout=0, or run "tsbug -- vitest".',
  node: 'node --test counts the time here against --test-timeout. Leave that out, or run "tsbug -- node --test".',
};
const FORKED_HINTS: typeof HINTS = {
  ava: 'ava counts the time here against the run. Pass --timeout=24h, or run "tsbug -- ava".',
  tap: 'tap counts the time here against the test. Pass --timeout=0, or run "tsbug -- tap".',
};

// A runner's command line that has taken the hint.
const WITHOUT_TIMEOUT = /(^| )(--test-?timeout[= ](0|\d{7,})|(--timeouts?|-t)[= ](0|\d+h)|--no-timeouts?)( |$)/i;
// These only ever add lines.
const NEVER_REDRAW: RunnerName[] = ['mocha', 'node', 'jasmine'];

/** The controlling terminal, which sibling processes, and a test runner or a watcher above this one, use too. */
export class ControllingTerminal implements SharedTerminal {
  readonly holdsOutput = false;
  /** Whether the last stop was in a process that a test runner has started. */
  isUnderRunner = false;
  private readonly lock = new TerminalLock();
  private thaw?: () => void;
  /** Set while the keys are kept from other processes. */
  private thawReaders?: (() => void)[];
  private hasHinted = false;
  private hasWarnedOfKeys = false;

  constructor(
    private readonly write: (text: string) => void,
    private readonly guard: KeyGuard,
  ) {}

  async take(thread: StoppedThread): Promise<void> {
    await this.lock.take();
    this.thawReaders ??= this.keepKeys(thread);
    this.holdRunner(thread);
  }

  leave(): void {
    this.guard.lower();
    for (const thaw of [this.thaw, ...(this.thawReaders ?? [])]) thaw?.();
    this.thaw = this.thawReaders = undefined;
    this.lock.leave();
  }

  private keepKeys({ isWorker }: StoppedThread): (() => void)[] {
    const { areWaiting, blocked } = findKeyReaders(this.guard.fd, isWorker);
    const frozen = blocked?.filter(canFreeze) ?? [];
    const thaws = frozen.flatMap((pid) => freeze?.(pid) ?? []);
    const isGuarded = !areWaiting || this.guard.raise();
    const isKept = isGuarded && (!blocked || (frozen.length > 0 && frozen.length === blocked.length));
    if (!isKept && !this.hasWarnedOfKeys)
      this.write(
        '\n(Another process reads this terminal, and may take your keys. Start it with "tsbug -- COMMAND".)\n',
      );
    this.hasWarnedOfKeys ||= !isKept;
    return thaws;
  }

  private holdRunner({ runner, isForked }: StoppedThread): void {
    // A config file may import from Vitest in any program.
    const name = runner === 'vitest' && !process.env.VITEST ? undefined : runner;
    const hasParent = (this.isUnderRunner = name !== undefined && isForked);
    if (!name) return;
    const redraws = !NEVER_REDRAW.includes(name);
    if (hasParent && canFreeze(process.ppid)) this.thaw ??= this.freeze(process.ppid, redraws);
    if (this.hasHinted) return;
    this.hasHinted = true;
    const hint = HINTS[name] ?? (hasParent ? FORKED_HINTS[name] : undefined);
    const commandLine = commandLineOf(hasParent ? process.ppid : process.pid);
    if (hint !== undefined && !WITHOUT_TIMEOUT.test(commandLine)) this.write(`\n(${hint})\n`);
    if (hasParent && !this.thaw && redraws)
      this.write(
        `(${name} will draw its progress over this prompt. Start it through ${freeze ? 'npx, npm or ' : ''}tsbug to prevent that.)\n`,
      );
  }

  /** Nothing else keeps a process that has no debugger in it from writing to the terminal. */
  private freeze(pid: number, redraws: boolean): () => void {
    const thaw = freeze?.(pid);
    return () => {
      if (redraws) this.write(PADDING);
      thaw?.();
    };
  }
}

/** A shell that sees its own job stop takes the terminal back, and some wrappers stop along with their child. */
function canFreeze(pid: number): boolean {
  const runner = freeze && processInfo(pid);
  const above = runner?.parent === undefined ? undefined : processInfo(runner.parent);
  if (pid === process.pid || !runner?.job || !above || /^(script|sudo|su|tmux.*)$/.test(above.name ?? '')) return false;
  return runner.job.leadsSession || runner.job.group === above.job?.group;
}
