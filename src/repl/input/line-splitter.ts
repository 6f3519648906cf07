import { TextDecoder } from 'node:util';
import { UserError } from '../../support/errors';
import { decodeEightBit, detectUtf16 } from '../../support/files/text-file';
import { MAX_INPUT_SIZE, TOO_LONG } from './conventions';

/** A line that is still going on after this much is taken to have no end, as with /dev/zero. */
const ENDLESS_SIZE = 64 * MAX_INPUT_SIZE;

/** Turns bytes that arrive in any pieces into lines of text. */
export class LineSplitter {
  /** UTF-16 is held decoded. Anything else is held a byte to a character, and decoded a line at a time. */
  private held = '';
  private decoder: TextDecoder | 'eight-bit' | undefined;
  private head = Buffer.alloc(0);
  private wasCarriageReturn = false;
  /** How much of a refused line has been dropped, while its end is still to come. */
  private dropped = 0;
  private hasEnded = false;

  /** Whether more bytes can give more lines. */
  get isOpen(): boolean {
    return !this.hasEnded && this.dropped < ENDLESS_SIZE;
  }

  /** Undefined marks the end. */
  push(chunk: Buffer | undefined): void {
    this.hasEnded = chunk === undefined;
    let bytes = chunk ?? Buffer.alloc(0);
    if (!this.decoder) {
      bytes = this.head = Buffer.concat([this.head, bytes]);
      // One byte does not show the encoding, but a lone Enter must not wait for more.
      if (chunk && bytes.length === 1 && bytes[0] !== 0x0a && bytes[0] !== 0x0d) return;
      const utf16 = detectUtf16(bytes);
      this.decoder = utf16 ? new TextDecoder(utf16) : 'eight-bit';
    }
    const text =
      this.decoder === 'eight-bit' ? bytes.toString('latin1') : this.decoder.decode(bytes, { stream: !this.hasEnded });
    if (text === '') return;
    this.held += text.slice(this.wasCarriageReturn && text.startsWith('\n') ? 1 : 0).replace(/\r\n?/g, '\n');
    this.wasCarriageReturn = text.endsWith('\r');
  }

  /** Undefined if no whole line is here. Throws once for a line that is too long, and then goes on after it. */
  take(): string | undefined {
    if (this.dropped > 0) this.dropRefusedLine();
    const end = this.held.indexOf('\n');
    const length = end < 0 ? this.held.length : end;
    if (length > MAX_INPUT_SIZE) {
      this.dropRefusedLine();
      throw new UserError(TOO_LONG);
    }
    if (end < 0 && (!this.hasEnded || length === 0)) return undefined;
    const line = this.held.slice(0, length);
    this.held = this.held.slice(length + 1);
    return this.decoder === 'eight-bit' ? decodeEightBit(Buffer.from(line, 'latin1')) : line;
  }

  private dropRefusedLine(): void {
    const end = this.held.indexOf('\n');
    this.dropped = end < 0 ? this.dropped + this.held.length : 0;
    this.held = end < 0 ? '' : this.held.slice(end + 1);
  }
}
