import { Backlog } from './backlog';
import { gapsAfterMarker } from './marked-line';
import { LineMatcher, type Marker, NEWLINE, searchIn } from './marker';

export interface Rules {
  start: Marker;
  end: Marker;
  context: number;
  /** How many bytes each backlog may keep in memory. */
  memoryLimit?: number;
}

const OPENING = Buffer.from(`${'#'.repeat(90)}\n`);
const CLOSING = Buffer.from(`${'#'.repeat(90)}\n\n`);

/** Turns one log, in chunks of any size, into its marked parts. No buffer, in or out, is used after its call. */
export class Filter {
  private isInside = false;
  private isMidLine = false;
  private readonly matcher = new LineMatcher();
  private readonly openLine: Backlog;
  private readonly context: Backlog;

  constructor(
    private readonly rules: Rules,
    private readonly write: (bytes: Buffer) => void,
  ) {
    this.openLine = new Backlog(1, rules.memoryLimit);
    this.context = new Backlog(rules.context, rules.memoryLimit);
  }

  push(chunk: Buffer): void {
    let from = 0;
    if (this.isMidLine) {
      from = chunk.indexOf(NEWLINE) + 1;
      if (from === 0) return this.extendLine(chunk);
      this.extendLine(chunk.subarray(0, from));
      this.finishLine();
    }
    const to = chunk.lastIndexOf(NEWLINE) + 1;
    if (to > from) this.takeLines(chunk.subarray(from, to));
    if (to < chunk.length) this.extendLine(chunk.subarray(to));
  }

  /** Ends a line that has no newline, because its file was replaced. A part goes on in the new file. */
  breakLine(): void {
    if (this.isMidLine) this.push(Buffer.of(NEWLINE));
  }

  end(): void {
    if (this.isMidLine) this.finishLine();
    this.context.clear();
  }

  private get marker(): Marker {
    return this.isInside ? this.rules.end : this.rules.start;
  }

  private takeLines(lines: Buffer): void {
    const search = searchIn(lines);
    let from = 0;
    for (let found; from < lines.length && (found = search(this.marker, from)) >= 0;) {
      this.takeUnmarked(lines.subarray(from, found));
      from = lines.indexOf(NEWLINE, found) + 1;
      this.takeMarked(lines.subarray(found, from));
    }
    this.takeUnmarked(lines.subarray(from));
  }

  private extendLine(piece: Buffer): void {
    this.isMidLine = true;
    this.matcher.add(this.marker, piece);
    if (this.isInside || this.rules.context > 0) this.openLine.add(piece);
  }

  private finishLine(): void {
    this.isMidLine = false;
    const { line } = this.matcher;
    if (!this.matcher.finish(this.marker)) return this.openLine.drain((bytes) => this.takeUnmarked(bytes));
    this.openLine.clear();
    this.takeMarked(line);
  }

  private takeMarked(line: Buffer | undefined): void {
    const { marker } = this;
    this.takeMarker();
    for (const gap of line ? gapsAfterMarker(line, marker, this.marker) : []) {
      if (this.isInside) this.write(gap);
      this.takeMarker();
    }
  }

  private takeUnmarked(bytes: Buffer): void {
    if (this.isInside) this.write(bytes);
    else this.context.add(bytes);
  }

  private takeMarker(): void {
    this.context.drain(this.write);
    this.write(this.isInside ? CLOSING : OPENING);
    this.isInside = !this.isInside;
  }
}
