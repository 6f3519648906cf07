import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { SocketConstructorOpts } from 'node:net';
import { ReadStream } from 'node:tty';
import { codeOf } from '../support/errors';
import { lazy } from '../support/lazy';
import { PTY_ADDON } from '../support/platform/abilities';
import { stty } from '../support/platform/stty';

/** The part of node-pty's addon that is used here. Its own `spawn` cannot leave a redirected stream as it is. */
interface Addon {
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
  resize(master: number, columns: number, rows: number): void;
}

export interface Size {
  columns: number;
  rows: number;
}

const addon = lazy(() => createRequire(require.resolve('@lydell/node-pty'))(PTY_ADDON) as Addon);

const END_OF_FILE = 0x04;
const RETRY_WRITE_AFTER = 10;
// Another process may keep writing.
const MOST_READS_AT_ONCE = 64;

/** A terminal for the program alone. The debugger plays its keyboard and its screen. */
export class PseudoTerminal {
  readonly path: string;
  /** The program's end. */
  readonly fd: number;
  /** The debugger's end. The addon leaves it open across `exec`. */
  readonly master: number;
  private readonly stream: ReadStream;
  private readonly buffer = Buffer.allocUnsafe(65_536);
  private unsent = Buffer.alloc(0);
  private retry?: NodeJS.Timeout;
  private lastKey?: number;

  /** Throws if the addon is not installed, or the system has no pseudo-terminal to give. */
  constructor(
    { columns, rows }: Size,
    private readonly onOutput: (bytes: Buffer) => void,
  ) {
    const { master, slave, pty } = addon().open(columns, rows);
    [this.master, this.path] = [master, pty];
    this.fd = openSync(pty, constants.O_RDWR | constants.O_NOCTTY);
    closeSync(slave);
    const onread = { buffer: this.buffer, callback: (size: number) => this.received(size) };
    this.stream = new ReadStream(master, { onread } as SocketConstructorOpts);
    this.stream.on('error', (error) => {
      if (!isHangUp(error)) throw error;
    });
    this.stream.read(0);
  }

  /** Passes on all that the program has written so far. */
  drain(): void {
    for (let reads = 0; reads < MOST_READS_AT_ONCE && !this.stream.destroyed; reads++) {
      const size = unlessItWouldWait(() => readSync(this.master, this.buffer));
      if (!size) return;
      this.received(size);
    }
  }

  type(keys: Buffer): void {
    this.lastKey = keys.at(-1) ?? this.lastKey;
    this.unsent = Buffer.concat([this.unsent, keys]);
    if (this.unsent.length === 0) return;
    this.unsent = this.unsent.subarray(unlessItWouldWait(() => writeSync(this.master, this.unsent)) ?? 0);
    clearTimeout(this.retry);
    if (this.unsent.length > 0) this.retry = setTimeout(() => this.type(Buffer.alloc(0)), RETRY_WRITE_AFTER);
  }

  /** The keys that the program has not read. They were typed ahead, for the prompt. */
  takeBackKeys(): Buffer {
    const { lastKey, unsent } = this;
    if (lastKey === undefined) return unsent;
    [this.lastKey, this.unsent] = [undefined, Buffer.alloc(0)];
    const reader = openSync(this.path, constants.O_RDONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
    try {
      const keys = this.readKeys(reader, Buffer.of(END_OF_FILE));
      // A line that has not been entered can be read only after Ctrl-D.
      if (![0x0a, 0x0d, END_OF_FILE].includes(lastKey) && this.hasMode('icanon')) {
        unlessItWouldWait(() => writeSync(this.master, Buffer.of(END_OF_FILE)));
        keys.push(...this.readKeys(reader, Buffer.alloc(0)));
      }
      return Buffer.concat([...keys, unsent]);
    } finally {
      closeSync(reader);
    }
  }

  /** Without `stty`, the modes count as those of a new terminal. */
  hasMode(name: 'icanon' | 'isig'): boolean {
    return !stty(this.fd, '-a').includes(`-${name}`);
  }

  resize({ columns, rows }: Size): void {
    addon().resize(this.master, columns, rows);
  }

  close(): void {
    clearTimeout(this.retry);
    this.stream.destroy();
    closeSync(this.fd);
  }

  private received(size: number): true {
    this.onOutput(Buffer.from(this.buffer.subarray(0, size)));
    return true;
  }

  /** An empty read stands for `atEnd`. */
  private readKeys(reader: number, atEnd: Buffer): Buffer[] {
    const parts: Buffer[] = [];
    for (;;) {
      const size = unlessItWouldWait(() => readSync(reader, this.buffer));
      if (size === undefined) return parts;
      if (size === 0) return [...parts, atEnd];
      parts.push(Buffer.from(this.buffer.subarray(0, size)));
    }
  }
}

function isHangUp(error: unknown): boolean {
  return codeOf(error) === 'EIO';
}

function unlessItWouldWait(transfer: () => number): number | undefined {
  // Most calls end in that error, and its stack would take longer than the call.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return transfer();
  } catch (error) {
    if (codeOf(error) === 'EAGAIN' || isHangUp(error)) return undefined;
    throw error;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
