import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { claimInterrupts } from '../agent';
import type { Exit, Program } from '../inspector';
import { causeOf, UserError } from '../support/errors';
import { HAS_SESSIONS, NULL_DEVICE } from '../support/platform/abilities';
import type { Spawnable } from '../support/platform/commands';
import { type ProcessTree, processTree } from '../support/platform/processes/process-tree';
import { processInfo } from '../support/platform/processes/info';
import { freeze } from '../support/platform/processes/signals';
import { asFailure, exitOf } from './exit';
import { Follower } from './follower';
import { ProgramOutput } from './program-output';
import { streamFor, type Streams, type TerminalLoan } from './streams';
import { ThreadFeed } from './thread-feed';

export interface Invocation extends Spawnable {
  argv0?: string;
  stdinFile?: string;
  /** Sees stderr first, and returns what is the program's. */
  filter?: (bytes: Buffer) => Buffer;
}

/** A program that the debugger started. Subclasses say how, and how its threads are found. */
export abstract class ChildProgram extends ThreadFeed implements Program {
  readonly isOwned = true;
  readonly freeze = freeze;
  readonly parentOf = (pid: number): number | undefined => processInfo(pid)?.parent;
  readonly exited: Promise<Exit>;
  readonly terminal?: TerminalLoan;
  private output?: ProgramOutput;
  protected child?: ChildProcess;
  private tree?: ProcessTree;
  private isEnded = false;
  private failure?: string;
  protected warn: (text: string) => void = () => undefined;

  /** `hasBanner` is whether Node's inspector will write to the process's stderr. */
  constructor(
    protected readonly streams: Streams,
    hasBanner: boolean,
  ) {
    super();
    this.terminal = streams.lendTerminal?.();
    this.exited = this.run(hasBanner)
      .catch(asFailure)
      .finally(() => this.terminal?.ready.then(() => this.terminal?.close()));
  }

  get sharesKeyboard(): boolean {
    return this.streams.hasKeyboard === true && !this.terminal;
  }

  protected abstract invocation(output: ProgramOutput, followAt: string): Invocation;

  onWarning(listener: (text: string) => void): void {
    this.warn = listener;
  }

  async flushOutput(): Promise<void> {
    await this.output?.flush();
    this.terminal?.flush();
  }

  signal(signal: NodeJS.Signals): void {
    this.tree?.signal(signal);
  }

  end(): void {
    this.isEnded = true;
    this.tree?.kill();
  }

  protected fail(failure: string): void {
    if (!this.isEnded) this.failure = failure;
    this.end();
  }

  private async run(hasBanner: boolean): Promise<Exit> {
    const { capture } = this.streams;
    const [stdout, stderr] = [streamFor(1, this.terminal), streamFor(2, this.terminal)];
    this.output = await ProgramOutput.prepare(capture, hasBanner, [stdout, stderr]);
    if (this.isEnded) return { status: 0 };
    const follower = new Follower(
      capture ? undefined : stdout,
      (link) => {
        if (this.tree) link.connection.onClose(this.tree.include(link.pid));
        this.found(link);
      },
      (text) => this.warn(text),
    );
    try {
      await follower.listening;
      // A process with a banner waits for the debugger, and can start meanwhile.
      if (!hasBanner) await this.terminal?.ready;
      if (this.isEnded) return { status: 0 };
      if (this.streams.takesInterrupts) claimInterrupts(follower.socket);
      this.child = this.spawn(this.invocation(this.output, follower.socket), this.output);
      const { pid } = this.child;
      // A process with a banner is reached through the socket that this names.
      if (pid !== undefined && hasBanner) follower.stragglers.hasReported(pid);
      if (pid !== undefined) follower.stragglers.watch(pid);
      if (pid !== undefined) this.tree = processTree(pid, follower.socket);
      const exit = await exitOf(this.child).finally(() => this.tree?.leaderHasEnded());
      await this.output.flush();
      return this.failure === undefined ? exit : { status: 1, failure: this.failure };
    } finally {
      follower.close();
    }
  }

  /** Where it can, the process gets a session of its own, so that Ctrl-C reaches only the debugger. */
  private spawn(
    { line: [file, ...args], env, argv0, stdinFile, filter, windowsVerbatimArguments }: Invocation,
    output: ProgramOutput,
  ): ChildProcess {
    const { terminal, streams } = this;
    const opened = stdinFile === undefined ? undefined : openStdin(stdinFile);
    const stdin = opened ?? (streams.sharesStdin ? streamFor(0, terminal) : 'ignore');
    const stdio: (number | 'ignore' | (typeof output.stdio)[number])[] = [stdin, ...output.stdio];
    // The program would inherit the debugger's end of its terminal, and could then never be hung up on.
    const cover = terminal && openSync(NULL_DEVICE, 'r');
    if (terminal && cover !== undefined) {
      while (stdio.length < terminal.device.master) stdio.push('ignore');
      stdio.push(cover);
    }
    const child = spawn(file, args, { argv0, env, stdio, detached: HAS_SESSIONS, windowsVerbatimArguments });
    for (const fd of [opened, cover]) if (fd !== undefined) closeSync(fd);
    if (terminal) terminal.leader = child.pid;
    output.relay(child, filter ?? ((bytes) => bytes));
    return child;
  }
}

function openStdin(file: string): number {
  try {
    return openSync(file, 'r');
  } catch (error) {
    throw new UserError(`Cannot read ${file}: ${causeOf(error)}.`);
  }
}
