export const COLOR = '\\x1b\\[[0-9;:]{0,64}[mK]';

const SAMPLE_SIZE = 16 * 1024;
const BYTES_PER_SAMPLED_BYTE = 1024;
// Up to this length, Buffer#indexOf runs memchr to each occurrence of the first byte and does nothing cleverer.
const CLUE_LENGTH = 7;
// What it costs to check a whole line, against one stop of memchr.
const CHECK_COST = 25;

/**
 * Finds places where a plain text may be. The search is many times faster when it begins with a rare byte, and a log
 * can have a `#` or a `DEBUG` on every line, so the part of the text to look for is chosen from samples of the log.
 */
export class PlainText {
  readonly bytes: Buffer;
  private readonly amongColors: RegExp;
  private clue: Buffer;
  private rareByte: number | undefined;
  private untilNextSample = 0;

  constructor(text: string) {
    this.bytes = this.clue = Buffer.from(text);
    this.amongColors = new RegExp([...this.bytes].map((byte) => `\\x${byte.toString(16)}`).join(`(?:${COLOR})*`), 'g');
  }

  /** The next candidate in lines that have no colour codes, or -1. */
  find(lines: Buffer, from: number): number {
    return this.counted(lines, from, lines.indexOf(this.clue, from));
  }

  /** The same where a colour code may stand between any two bytes of the text. */
  findAmongColors(lines: Buffer, latin1: () => string, from: number): number {
    if (this.rareByte !== undefined) return this.counted(lines, from, lines.indexOf(this.rareByte, from));
    this.amongColors.lastIndex = from;
    return this.counted(lines, from, this.amongColors.exec(latin1())?.index ?? -1);
  }

  private counted(lines: Buffer, from: number, found: number): number {
    this.untilNextSample -= (found < 0 ? lines.length : found + 1) - from;
    if (this.untilNextSample < 0) this.learn(lines.subarray(0, SAMPLE_SIZE));
    return found;
  }

  private learn(sample: Buffer): void {
    this.untilNextSample = sample.length * BYTES_PER_SAMPLED_BYTE;
    const counts = new Uint32Array(256);
    for (const byte of sample) counts[byte] = (counts[byte] as number) + 1;
    this.rareByte = this.bytes.find((byte) => (counts[byte] as number) * 1024 < sample.length);
    let lowest = Infinity;
    for (const [at, byte] of this.bytes.entries()) {
      const clue = this.bytes.subarray(at, at + CLUE_LENGTH);
      let cost = counts[byte] as number;
      for (let next = 0; (next = sample.indexOf(clue, next) + 1) > 0;) cost += CHECK_COST;
      if (cost < lowest) [lowest, this.clue] = [cost, clue];
    }
  }
}
