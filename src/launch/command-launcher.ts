import { followedCommand } from '../agent';
import type { Launcher, Program } from '../inspector';
import { spawnable } from '../support/platform/commands';
import { ChildProgram, type Invocation } from './child-program';
import { requireReadable } from './node-command';
import type { ProgramOutput } from './program-output';
import type { Streams } from './streams';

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
    streams: Streams,
  ) {
    super(streams, false);
  }

  protected invocation(_output: ProgramOutput, followAt: string): Invocation {
    const { stdinFile } = this.options;
    const given = { line: [this.options.command, ...this.options.args], env: process.env };
    const { line, env } = followedCommand(given.line, given.env, followAt) ?? given;
    return { ...spawnable(line, env, this.terminal?.device.path), stdinFile };
  }
}
