import type { Socket } from 'node:net';
import { dirname, join } from 'node:path';
import { type Exit, type Launcher, onLines, type Program } from '../../inspector';
import { bundlePath, resolverFlags } from '../../support/bundles';
import { UserError } from '../../support/errors';
import { signalTree } from '../../support/platform/processes/process-tree';
import { processInfo } from '../../support/platform/processes/info';
import { freeze } from '../../support/platform/processes/signals';
import type { CommandOptions } from '../command-launcher';
import { asFailure } from '../exit';
import { fileCommand } from '../file-command';
import { Follower } from '../follower';
import { listen } from '../listen';
import { type FileOptions, findEntry } from '../node-command';
import { ThreadFeed } from '../thread-feed';
import type { EnvChanges, Order, Report } from './messages';

// A shell's start-up files may take their time.
const STARTS_WITHIN = 30_000;

export interface OtherTerminal {
  /** Has the terminal run a command. Throws a UserError if it cannot. */
  run(line: string[]): Promise<void>;
  /** The program gets the environment of that terminal, with these changes. */
  env: EnvChanges;
}

/** Runs a file or a command in a terminal that is not the debugger's, such as an editor's. */
export class TerminalLauncher implements Launcher {
  constructor(
    private readonly what: FileOptions | CommandOptions,
    private readonly terminal: OtherTerminal,
  ) {}

  start(): Program {
    const { what } = this;
    return new TerminalProgram('file' in what ? { ...what, file: findEntry(what.file) } : what, this.terminal);
  }

  describe(): string {
    const { what } = this;
    return ['file' in what ? what.file : what.command, ...what.args].join(' ');
  }
}

class TerminalProgram extends ThreadFeed implements Program {
  readonly isOwned = true;
  readonly freeze = freeze;
  readonly parentOf = (pid: number): number | undefined => processInfo(pid)?.parent;
  readonly exited: Promise<Exit>;
  private readonly ending = new AbortController();
  private pid?: number;
  private warn: (text: string) => void = () => undefined;

  constructor(
    private readonly what: FileOptions | CommandOptions,
    private readonly other: OtherTerminal,
  ) {
    super();
    this.exited = this.run().catch(asFailure);
  }

  onWarning(listener: (text: string) => void): void {
    this.warn = listener;
  }

  flushOutput(): Promise<void> {
    return Promise.resolve();
  }

  signal(signal: NodeJS.Signals): void {
    if (this.pid !== undefined) signalTree(this.pid, signal);
  }

  end(): void {
    this.ending.abort();
    this.signal('SIGKILL');
  }

  private async run(): Promise<Exit> {
    const warn = (text: string): void => this.warn(text);
    const follower = new Follower(undefined, (link) => this.found(link), warn);
    try {
      await follower.listening;
      const socket = await this.callStandIn(join(dirname(follower.socket), 'terminal'));
      if (!socket) return { status: 0 };
      socket.write(`${JSON.stringify(this.orderFor(follower.socket))}\n`);
      return await this.listen(socket, follower);
    } finally {
      this.pid = undefined;
      follower.close();
    }
  }

  /** Undefined if the run is given up first. */
  private async callStandIn(path: string): Promise<Socket | undefined> {
    const { signal } = this.ending;
    let accept: ((socket: Socket) => void) | undefined;
    const stopListening = await listen(path, (socket) => accept?.(socket));
    let timer: NodeJS.Timeout | undefined;
    try {
      if (signal.aborted) return undefined;
      return await new Promise<Socket | undefined>((resolve, reject) => {
        const late = 'The terminal has not started the program. Look there for the cause, or use the debug console.';
        timer = setTimeout(() => reject(new UserError(late)), STARTS_WITHIN);
        signal.addEventListener('abort', () => resolve(undefined));
        accept = resolve;
        this.other.run([process.execPath, ...resolverFlags(), bundlePath('stand-in'), path]).catch(reject);
      });
    } finally {
      clearTimeout(timer);
      stopListening();
    }
  }

  private orderFor(followAt: string): Order {
    const { what, other, warn, exited } = this;
    const place = { cwd: process.cwd(), followAt };
    if (!('file' in what)) return { ...place, line: [what.command, ...what.args], env: other.env };
    const { args, env } = fileCommand(what, what.file, { warn, exited });
    return { ...place, line: [what.node ?? process.execPath, ...args], env: { ...other.env, ...env } };
  }

  private listen(socket: Socket, { stragglers }: Follower): Promise<Exit> {
    return new Promise((resolve) =>
      onLines(socket, {
        line: (text) => {
          const report = JSON.parse(text) as Report;
          this.pid = 'pid' in report ? report.pid : undefined;
          if ('exit' in report) resolve(report.exit);
          else if (this.ending.signal.aborted) this.end();
          else stragglers.watch(report.pid);
        },
        closed: () => {
          this.end();
          resolve({ status: 1, failure: "The program's terminal was closed." });
        },
      }),
    );
  }
}
