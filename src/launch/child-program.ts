import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import type { Exit, Program, ThreadLink } from '../inspector/program';
import { causeOf, UserError } from '../support/errors';
import { killGroupOnOurDeath, killTree, signalIfAlive } from './process-tree';
import { type OutputCapture, ProgramOutput } from './program-output';

/** A program that the debugger started. Subclasses say how, and how its threads are found. */
export abstract class ChildProgram implements Program {
  readonly isOwned = true;
  readonly exited: Promise<Exit>;
  private readonly unclaimed: ThreadLink[] = [];
  private listener?: (link: ThreadLink) => void;
  private output?: ProgramOutput;
  private child?: ChildProcess;
  private isEnded = false;
  private failure?: string;

  constructor(protected readonly capture?: OutputCapture) {
    this.exited = this.run();
  }

  /** Starts the process, `detached`: in a session of its own, Ctrl-C reaches only the debugger. */
  protected abstract spawn(output: ProgramOutput): ChildProcess;

  onThread(listener: (link: ThreadLink) => void): void {
    this.listener = listener;
    for (const link of this.unclaimed.splice(0)) listener(link);
  }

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

  protected found(link: ThreadLink): void {
    if (this.listener) this.listener(link);
    else this.unclaimed.push(link);
  }

  protected fail(failure: string): void {
    if (!this.isEnded) this.failure = failure;
    this.end();
  }

  private async run(): Promise<Exit> {
    this.output = await ProgramOutput.prepare(this.capture);
    if (this.isEnded) return { status: 0 };
    try {
      this.child = this.spawn(this.output);
    } catch (error) {
      if (error instanceof UserError) return { status: 2, failure: error.message };
      throw error;
    }
    const exit = await this.watch(this.child);
    await this.output.flush();
    return this.failure === undefined ? exit : { status: 1, failure: this.failure };
  }

  private watch(child: ChildProcess): Promise<Exit> {
    const callOffGuard = child.pid === undefined ? undefined : killGroupOnOurDeath(child.pid);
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
