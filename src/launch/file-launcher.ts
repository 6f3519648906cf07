import { resolve } from 'node:path';
import { type Launcher, loadSocketClient, type Program, SocketConnection } from '../inspector';
import type * as Metadata from '../metadata';
import { LAUNCH_VARIABLE, type LaunchNote } from '../protocol';
import { loadBundle } from '../support/bundles';
import { messageOf } from '../support/errors';
import { BannerFilter } from './banner';
import { ChildProgram, type Invocation } from './child-program';
import { type FileOptions, findEntry, nodeArguments, requireReadable, usesTsx } from './node-command';
import { privateFolder } from './private-folder';
import { signalIfAlive } from './process-tree';
import type { ProgramOutput } from './program-output';
import type { Streams } from './streams';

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
    const { node = process.execPath, args, stdinFile } = this.options;
    const { flags, tsconfig = this.options.tsconfig } = this.prepareMetadata() ?? {};
    const note: LaunchNote = { spareStderr: output.spareStderr, terminal: this.terminal?.device.path };
    const banner = new BannerFilter((url) => this.connect(url, this.child?.pid, followAt));
    setImmediate(loadSocketClient);
    return {
      line: [node, ...nodeArguments(this.options, this.entryPath, flags), this.entryPath, ...args],
      argv0: this.options.node ?? process.argv0,
      stdinFile,
      filter: (bytes) => banner.filter(bytes),
      env: {
        ...process.env,
        ...(tsconfig !== undefined && { TSX_TSCONFIG_PATH: resolve(tsconfig) }),
        [LAUNCH_VARIABLE]: JSON.stringify(note),
      },
    };
  }

  private prepareMetadata(): Metadata.Prepared | undefined {
    const { entryPath, options, warn } = this;
    if (!usesTsx(options, entryPath)) return undefined;
    return loadBundle<typeof Metadata>('metadata').prepare({
      files: [entryPath, ...options.requires.map((name) => resolve(name))],
      tsconfig: options.tsconfig ?? process.env.TSX_TSCONFIG_PATH,
      warn,
      newFolder: () => {
        const { path, remove } = privateFolder();
        process.once('exit', remove);
        void this.exited.then(() => (process.off('exit', remove), remove()), remove);
        return path;
      },
    });
  }

  private connect(url: string, pid: number | undefined, followAt: string): void {
    const output = { fd: 1, frame: this.streams.capture?.frame };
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
