import { type Launcher, loadSocketClient, type Program, SocketConnection } from '../inspector';
import { LAUNCH_VARIABLE, type LaunchNote } from '../protocol';
import { bundlePath } from '../support/bundles';
import { messageOf } from '../support/errors';
import { interrupterOf } from '../support/platform/processes/signals';
import { BannerFilter } from './banner';
import { ChildProgram, type Invocation } from './child-program';
import { fileCommand } from './file-command';
import { type FileOptions, findEntry, requireReadable } from './node-command';
import type { ProgramOutput } from './program-output';
import type { Streams } from './streams';

// The agent takes these out of `process.execArgv` again.
const DEBUG_FLAGS = [
  '--inspect-brk=127.0.0.1:0',
  // The URL's random part is the only key to the port. By default, any local user can ask the port for it.
  '--inspect-publish-uid=stderr',
  ...['--require', bundlePath('preload')],
];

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
    streams: Streams,
  ) {
    super(streams, true);
  }

  protected invocation(output: ProgramOutput, followAt: string): Invocation {
    const { node = process.execPath, stdinFile } = this.options;
    const { args, env, loader } = fileCommand(this.options, this.entryPath, { warn: this.warn, exited: this.exited });
    const note: LaunchNote = {
      followAt,
      loader,
      spareStderr: output.spareStderr,
      terminal: this.terminal?.device.path,
    };
    const banner = new BannerFilter((url) => this.connect(url, this.child?.pid, followAt));
    setImmediate(loadSocketClient);
    return {
      line: [node, ...DEBUG_FLAGS, ...args],
      argv0: this.options.node ?? process.argv0,
      stdinFile,
      filter: (bytes) => banner.filter(bytes),
      env: { ...process.env, ...env, [LAUNCH_VARIABLE]: JSON.stringify(note) },
    };
  }

  private connect(url: string, pid: number | undefined, followAt: string): void {
    const output = { fd: 1, frame: this.streams.capture?.frame };
    const interruptEvaluation = pid === undefined ? undefined : interrupterOf(pid);
    const link = {
      label: this.options.file,
      interruptEvaluation,
      isWaiting: true,
      closesInspector: true,
      output,
      followAt,
    };
    Promise.all([SocketConnection.open(url), this.terminal?.ready]).then(
      ([connection]) => this.found({ ...link, connection }),
      (error: unknown) => this.fail(`Cannot reach the program's inspector: ${messageOf(error)}.`),
    );
  }
}
