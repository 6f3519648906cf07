import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import type { Exit, Program } from '../inspector/program';
import { causeOf, UserError } from '../support/errors';
import { Follower } from './follower';
import { processInfo } from './process-info';
import { freeze, killTree, signalIfAlive, signalOnOurDeath } from './process-tree';
import { type OutputCapture, ProgramOutput } from './program-output';
import { ThreadFeed } from './thread-feed';

/** A program that the debugger started. Subclasses say how, and how its threads are found. */
export abstract class ChildProgram extends ThreadFeed implements Program {
  readonly isOwned = true;
  readonly freeze = freeze;
  readonly parentOf = (pid: number): number | undefined => processInfo(pid)?.parent;
  readonly exited: Promise<Exit>;
  private output?: ProgramOutput;
  private child?: ChildProcess;
  private isEnded = false;
  private failure?: string;

  /** `hasBanner` is whether Node's inspector will write to the process's stderr. */
  constructor(
    protected readonly capture: OutputCapture | undefined,
    hasBanner: boolean,
  ) {
    super();
    this.exited = this.run(hasBanner);
  }

  /** Starts the process, `detached`: in a session of its own, Ctrl-C reaches only the debugger. */
  protected abstract spawn(output: ProgramOutput, followAt: string): ChildProcess;

  async flushOutput(): Promise<void> {
    await this.output?.flush();
  }

  signal(signal: NodeJS.Signals): void {
    if (this.child?.pid !== undefined) signalIfAlive(-this.child.pid, signal);
  }

  end(): void {
    this.isEnded = true;
    const { child } = this;
    if (child?.pid === undefined) return;
    if (child.exitCode === null && child.signalCode === null) killTree(child.pid);
    else this.signal('SIGKILL');
  }

  protected fail(failure: string): void {
    if (!this.isEnded) this.failure = failure;
    this.end();
  }

  private async run(hasBanner: boolean): Promise<Exit> {
    this.output = await ProgramOutput.prepare(this.capture, hasBanner);
    if (this.isEnded) return { status: 0 };
    const follower = new Follower(!this.capture, (link) => this.found(link));
    try {
      this.child = this.spawn(this.output, follower.socket);
      const exit = await this.watch(this.child, follower.socket);
      await this.output.flush();
      return this.failure === undefined ? exit : { status: 1, failure: this.failure };
    } catch (error) {
      if (error instanceof UserError) return { status: 2, failure: error.message };
      throw error;
    } finally {
      follower.close();
    }
  }

  private watch(child: ChildProcess, socket: string): Promise<Exit> {
    const callOffGuard = child.pid === undefined ? undefined : signalOnOurDeath(-child.pid, 'KILL', socket);
    return new Promise((resolve) => {
      child.once('error', (error: NodeJS.ErrnoException) => {
        const cause =
          error.code === 'ENOENT' ? 'no such command' : error.code === 'EACCES' ? 'permission denied' : causeOf(error);
        resolve({ status: 2, failure: `Cannot run ${child.spawnfile}: ${cause}.` });
      });
      child.once('exit', (code, signal) => {
        callOffGuard?.();
        resolve(signal ? { status: 128 + constants.signals[signal], signal } : { status: code ?? 1 });
      });
    });
  }
}
