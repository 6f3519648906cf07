import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../support/errors';
import { Decoder } from './decoder';
import { Filter, type Rules } from './filter';
import type { Output } from './output';
import { CHUNK_SIZE, EXACT, isSameFile, reading } from './read';

// Polling also works on network and container mounts, which send no change events.
const POLL_MS = 25;
const TAIL_LENGTH = 256;

/** Filters the files from their beginning, and then for ever as they grow. */
export async function follow(files: string[], rules: Rules, output: Output): Promise<never> {
  const followers = files.map((file) => new Follower(file, rules, output));
  for (;;) {
    for (const follower of followers) follower.catchUp();
    await sleep(POLL_MS);
  }
}

class Follower {
  private readonly buffer = Buffer.allocUnsafe(CHUNK_SIZE);
  private readonly filter: Filter;
  private decoder: Decoder;
  private fd: number;
  private position = 0;
  /** The last bytes read. If they are gone the file was truncated, even if it has since grown past them. */
  private tail = Buffer.alloc(0);

  constructor(
    private readonly file: string,
    rules: Rules,
    private readonly output: Output,
  ) {
    this.fd = reading(file, () => openSync(file, 'r'));
    this.filter = new Filter(rules, output.write);
    this.decoder = this.newDecoder();
  }

  catchUp(): void {
    // Opened first, so that all that was written to the old file before the switch is read below.
    const successor = reading(this.file, () => this.openSuccessor());
    this.readToEnd();
    if (successor === undefined) return;
    closeSync(this.fd);
    this.fd = successor;
    this.startOver();
    this.readToEnd();
  }

  private openSuccessor(): number | undefined {
    try {
      const stats = statSync(this.file, EXACT);
      // While the new file is empty, the program may still be writing to the old one.
      const isReplaced = stats.isFile() && stats.size > 0 && !isSameFile(stats, fstatSync(this.fd, EXACT));
      return isReplaced ? openSync(this.file, 'r') : undefined;
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined; // The old file has moved and the new one is not there yet.
      throw error;
    }
  }

  private readToEnd(): void {
    for (;;) {
      // The tail is read again in the same call as the new bytes, so no truncation can come between the two.
      const { buffer, tail } = this;
      const count = reading(this.file, () => readSync(this.fd, buffer, 0, CHUNK_SIZE, this.position - tail.length));
      const bytes = buffer.subarray(0, count);
      if (!tail.equals(bytes.subarray(0, tail.length))) {
        this.startOver();
        continue;
      }
      if (count === tail.length) return;
      this.position += count - tail.length;
      this.tail = Buffer.from(bytes.subarray(-TAIL_LENGTH));
      this.decoder.push(bytes.subarray(tail.length));
      this.output.flush();
    }
  }

  private startOver(): void {
    this.decoder.end();
    this.filter.breakLine();
    this.output.flush();
    this.decoder = this.newDecoder();
    this.position = 0;
    this.tail = Buffer.alloc(0);
  }

  private newDecoder(): Decoder {
    return new Decoder(this.file, (bytes) => this.filter.push(bytes));
  }
}
