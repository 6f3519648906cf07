import type { Socket } from 'node:net';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { codeOf, UserError } from '../support/errors';
import type { OutputStream } from '../support/framed-output';
import { CAN_LEND_CHANNELS } from '../support/platform/abilities';
import { connectTo } from '../support/platform/channels';
import { canBecomeStderr, fileIdentity, isSameFile } from '../support/platform/own-streams';
import { privateFolder } from '../support/platform/private-folder';
import { writeAll } from '../support/write-all';
import { listen } from './listen';

/** Takes the program's output in place of our own stdout and stderr. */
export interface OutputCapture {
  /** Marks the lines that the agent writes among the program's own. */
  frame: string;
  write(stream: OutputStream, bytes: Buffer): void;
}

/**
 * Node prints the inspector's banner to stderr, so the program starts with a pipe there. Its real stderr is passed as a
 * spare descriptor, which the agent opens in the pipe's place. Only a device, such as a terminal, can
 * safely be opened again as the same stream, so for anything else the pipe stays and is relayed.
 */
export class ProgramOutput {
  private relayedBytes = 0;
  private openSources = 0;

  private constructor(
    /** The child's descriptors from 1 on. */
    readonly stdio: (number | 'pipe' | Socket)[],
    private readonly capture?: OutputCapture,
    private readonly shared?: Socket,
  ) {}

  /** `out` and `err` are where the program's stdout and stderr are to go, unless they are captured. */
  static async prepare(
    capture: OutputCapture | undefined,
    hasBanner: boolean,
    [out, err]: [number, number],
  ): Promise<ProgramOutput> {
    if (capture) return new ProgramOutput(['pipe', 'pipe'], capture);
    if (!hasBanner) return new ProgramOutput([out, err]);
    if (canBecomeStderr(err)) return new ProgramOutput([out, 'pipe', err]);
    if (!CAN_LEND_CHANNELS || !isSameFile(fileIdentity(out), err)) return new ProgramOutput([out, 'pipe']);
    // One channel for both keeps their order.
    const [theirs, ours] = await socketPair();
    return new ProgramOutput([theirs, theirs], undefined, ours);
  }

  /** The descriptor under which the child finds its real stderr, if it is to open that. */
  get spareStderr(): number | undefined {
    return this.stdio.length > 2 ? 3 : undefined;
  }

  /** Starts to pass output on. `filter` sees stderr first, and returns what is the program's. */
  relay(child: { stdout: Readable | null; stderr: Readable | null }, filter: (bytes: Buffer) => Buffer): void {
    for (const end of this.stdio) if (typeof end === 'object') end.destroy();
    if (child.stdout) this.pass(child.stdout, 'stdout', (bytes) => bytes);
    const stderr = this.shared ?? child.stderr;
    if (stderr) this.pass(stderr, 'stderr', filter);
  }

  /** What a stopped or ended program wrote is ready to be read, so a turn that reads nothing means that all is out. */
  async flush(): Promise<void> {
    // Bounded, as another process may keep writing.
    for (let turns = 0, seen = -1; this.openSources > 0 && seen !== this.relayedBytes && turns < 50; turns++) {
      seen = this.relayedBytes;
      await nextTurn();
      await nextTurn();
    }
  }

  private pass(source: Readable, stream: OutputStream, filter: (bytes: Buffer) => Buffer): void {
    this.openSources++;
    source.on('close', () => this.openSources--);
    source.on('error', (error) => {
      if (codeOf(error) !== 'ECONNRESET') throw error;
    });
    source.on('data', (chunk: Buffer) => {
      this.relayedBytes += chunk.length;
      const bytes = filter(chunk);
      if (bytes.length === 0) return;
      if (this.capture) return this.capture.write(stream, bytes);
      try {
        writeAll(2, bytes);
      } catch (error) {
        if (!codeOf(error)) throw error;
        // Nobody reads it any more: the program is to find that out as it would by itself.
        source.destroy();
      }
    });
  }
}

async function socketPair(): Promise<[Socket, Socket]> {
  const folder = privateFolder();
  const address = join(folder.path, 'output');
  let accept: (socket: Socket) => void;
  const ours = new Promise<Socket>((resolve) => (accept = resolve));
  let stopListening: (() => void) | undefined;
  try {
    stopListening = await listen(address, (socket) => accept(socket));
    const theirs = await connectTo(address);
    if (!theirs) throw new UserError(`Cannot reach ${address}, which is to carry the program's output.`);
    return [theirs.pause(), await ours];
  } finally {
    stopListening?.();
    folder.remove();
  }
}
