import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync } from 'node:fs';
import { followingEnv } from '../agent/following';
import type { Launcher, Program } from '../inspector/program';
import { ChildProgram } from './child-program';
import { openStdin, type Streams } from './file-launcher';
import { requireReadable } from './node-command';
import type { ProgramOutput } from './program-output';

export interface CommandOptions {
  command: string;
  args: string[];
  stdinFile?: string;
}

/** Runs any command, and follows each Node process that it starts. */
export class CommandLauncher implements Launcher {
  constructor(
    private options: CommandOptions,
    private readonly streams: Streams,
  ) {}

  start(args = this.options.args): Program {
    const { stdinFile } = this.options;
    if (stdinFile !== undefined) requireReadable(stdinFile, `Cannot read ${stdinFile}`);
    this.options = { ...this.options, args };
    return new CommandProgram(this.options, this.streams);
  }

  describe(): string {
    return [this.options.command, ...this.options.args].join(' ');
  }
}

class CommandProgram extends ChildProgram {
  constructor(
    private readonly options: CommandOptions,
    private readonly streams: Streams,
  ) {
    super(streams.capture, false);
  }

  protected spawn(output: ProgramOutput, followAt: string): ChildProcess {
    const { command, args, stdinFile } = this.options;
    const stdin = openStdin(stdinFile, this.streams);
    const env = followingEnv(process.env, followAt);
    const child = spawn(command, args, { detached: true, stdio: [stdin, ...output.stdio], env });
    if (typeof stdin === 'number') closeSync(stdin);
    output.relay(child, (bytes) => bytes);
    return child;
  }
}
