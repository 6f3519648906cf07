import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import { LAUNCH_VARIABLE, type LaunchNote } from '../agent/protocol';
import type { Launcher, Program } from '../inspector/program';
import { loadSocketClient, SocketConnection } from '../inspector/socket-connection';
import { causeOf, messageOf, UserError } from '../support/errors';
import { BannerFilter } from './banner';
import { ChildProgram } from './child-program';
import { type FileOptions, findEntry, nodeArguments, requireReadable } from './node-command';
import { signalIfAlive } from './process-tree';
import type { OutputCapture, ProgramOutput } from './program-output';

export interface Streams {
  /** False while our stdin holds commands. */
  sharesStdin: boolean;
  capture?: OutputCapture;
}

/** Runs one file under `node --inspect-brk`. */
export class FileLauncher implements Launcher {
  constructor(
    private options: FileOptions,
    private readonly streams: Streams,
  ) {}

  start(args = this.options.args): Program {
    const { file, tsconfig, stdinFile } = this.options;
    const entryPath = findEntry(file);
    if (tsconfig !== undefined) requireReadable(tsconfig, `Cannot read ${tsconfig}`);
    if (stdinFile !== undefined) requireReadable(stdinFile, `Cannot read ${stdinFile}`);
    this.options = { ...this.options, args };
    return new FileProgram(entryPath, this.options, this.streams);
  }

  describe(): string {
    return [this.options.file, ...this.options.args].join(' ');
  }
}

class FileProgram extends ChildProgram {
  constructor(
    readonly entryPath: string,
    private readonly options: FileOptions,
    private readonly streams: Streams,
  ) {
    super(streams.capture, true);
  }

  protected spawn(output: ProgramOutput, followAt: string): ChildProcess {
    const { node = process.execPath, args, tsconfig, stdinFile } = this.options;
    const note: LaunchNote = { spareStderr: output.spareStderr };
    const stdin = openStdin(stdinFile, this.streams);
    const child = spawn(node, [...nodeArguments(this.options, this.entryPath), this.entryPath, ...args], {
      argv0: this.options.node ?? process.argv0,
      detached: true,
      stdio: [stdin, ...output.stdio],
      env: {
        ...process.env,
        ...(tsconfig !== undefined && { TSX_TSCONFIG_PATH: resolve(tsconfig) }),
        [LAUNCH_VARIABLE]: JSON.stringify(note),
      },
    });
    if (typeof stdin === 'number') closeSync(stdin);
    const banner = new BannerFilter((url) => this.connect(url, child.pid, followAt));
    output.relay(child, (bytes) => banner.filter(bytes));
    setImmediate(loadSocketClient);
    return child;
  }

  private connect(url: string, pid: number | undefined, followAt: string): void {
    const output = { fd: 1, frame: this.capture?.frame };
    const interruptEvaluation = pid === undefined ? undefined : () => signalIfAlive(pid, 'SIGINT');
    const link = {
      label: this.options.file,
      interruptEvaluation,
      isWaiting: true,
      closesInspector: true,
      output,
      followAt,
    };
    SocketConnection.open(url).then(
      (connection) => this.found({ ...link, connection }),
      (error: unknown) => this.fail(`Cannot reach the program's inspector: ${messageOf(error)}.`),
    );
  }
}

/** A descriptor that the caller closes once the child has it. */
export function openStdin(stdinFile: string | undefined, streams: Streams): number | 'inherit' | 'ignore' {
  if (stdinFile === undefined) return streams.sharesStdin ? 'inherit' : 'ignore';
  try {
    return openSync(stdinFile, 'r');
  } catch (error) {
    throw new UserError(`Cannot read ${stdinFile}: ${causeOf(error)}.`);
  }
}
