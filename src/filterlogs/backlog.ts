// Bytes that may yet have to be printed: the context lines, or a line that could still turn out to be a marker.
import { closeSync, openSync, readSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { causeOf, UserError } from '../support/errors';
import { TEMPORARY_VARIABLE } from '../support/platform/user-files';
import { writeAll } from '../support/write-all';
import { NEWLINE } from './marker';

interface SpillFile {
  fd: number;
  size: number;
  pieces: number;
}

interface Piece {
  length: number;
  newlines: number;
  place: Buffer | { file: SpillFile; offset: number };
}

const MEMORY_LIMIT = 4 * 1024 * 1024;
// A file is freed only as a whole, so a long backlog moves on to a new one now and then.
const SPILL_FILE_LIMIT = 64 * 1024 * 1024;
const PIECE_OVERHEAD = 200;

/** Keeps the last `lines` whole lines that it is given. What does not fit in memory goes to a temporary file. */
export class Backlog {
  private pieces: Piece[] = [];
  private newlines = 0;
  private inMemory = 0;
  private spill: SpillFile | undefined;

  constructor(
    private readonly lines: number,
    private readonly memoryLimit = MEMORY_LIMIT,
  ) {}

  add(bytes: Buffer): void {
    if (this.lines === 0 || bytes.length === 0) return;
    let newlines = 0;
    let at = bytes.length;
    while (newlines <= this.lines && at > 0 && (at = bytes.lastIndexOf(NEWLINE, at - 1)) >= 0) newlines++;
    if (newlines > this.lines) {
      this.clear();
      return this.keep(bytes.subarray(at + 1), this.lines);
    }
    this.keep(bytes, newlines);
    // The line that ends in the second piece may begin in the first, hence the one line more.
    while (this.newlines - (this.pieces[0] as Piece).newlines > this.lines) this.release(this.pieces.shift() as Piece);
  }

  /** Hands over what is kept, oldest first, and forgets it. Each buffer is valid only during its call. */
  drain(write: (bytes: Buffer) => void): void {
    let surplus = this.newlines - this.lines;
    let scratch = Buffer.alloc(0);
    for (const { place, length } of this.pieces) {
      if ('file' in place && scratch.length < length) scratch = Buffer.allocUnsafe(length);
      const bytes =
        'file' in place ? scratch.subarray(0, readSync(place.file.fd, scratch, 0, length, place.offset)) : place;
      let from = 0;
      for (let at; surplus > 0 && (at = bytes.indexOf(NEWLINE, from)) >= 0; surplus--) from = at + 1;
      if (surplus <= 0) write(bytes.subarray(from));
    }
    this.clear();
  }

  clear(): void {
    for (const piece of this.pieces) this.release(piece);
    this.pieces = [];
  }

  private keep(bytes: Buffer, newlines: number): void {
    const { length } = bytes;
    const fits = this.inMemory + length <= this.memoryLimit;
    if (fits) this.inMemory += length + PIECE_OVERHEAD;
    this.pieces.push({ length, newlines, place: fits ? Buffer.from(bytes) : this.writeOut(bytes) });
    this.newlines += newlines;
  }

  private writeOut(bytes: Buffer): Piece['place'] {
    try {
      if (!this.spill || this.spill.size > SPILL_FILE_LIMIT)
        this.spill = { fd: openNamelessFile(), size: 0, pieces: 0 };
      writeAll(this.spill.fd, bytes);
    } catch (error) {
      throw new UserError(
        `Cannot keep long lines in ${tmpdir()}: ${causeOf(error)}. Set ${TEMPORARY_VARIABLE} to another folder.`,
      );
    }
    const place = { file: this.spill, offset: this.spill.size };
    this.spill.size += bytes.length;
    this.spill.pieces++;
    return place;
  }

  private release({ place, length, newlines }: Piece): void {
    this.newlines -= newlines;
    if (!('file' in place)) {
      this.inMemory -= length + PIECE_OVERHEAD;
    } else if (--place.file.pieces === 0) {
      closeSync(place.file.fd);
      if (this.spill === place.file) this.spill = undefined;
    }
  }
}

/** Removed at once, so that nothing is left behind however the process ends. */
function openNamelessFile(): number {
  // With no folder of its own, which Windows would not remove while the file is open.
  const path = join(tmpdir(), `tsbug-filterlogs-${crypto.randomUUID()}`);
  const fd = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return fd;
}
