// Finds the lines that open and close a part. A line is matched as UTF-8, without its colour codes and its line end.
import { isAscii } from 'node:buffer';
import { messageOf, UserError } from '../support/errors';
import { lazy } from '../support/lazy';
import { COLOR, PlainText } from './plain-text';

export const NEWLINE = 0x0a;
const ESCAPE = 0x1b;
const COLORS = new RegExp(COLOR, 'g');
const WINDOW = 1024 * 1024;
const OVERLAP = 16 * 1024;

export interface Marker {
  pattern: RegExp;
  /** Set when the pattern is plain text, which can be looked for without splitting the log into lines. */
  plain?: PlainText;
}

export function parseMarker(source: string, option: string): Marker {
  if (source === '') throw new UserError(`${option} needs a pattern that is not empty.`);
  if (/[\r\n]/.test(source))
    throw new UserError(`${option} is matched against one line, so it cannot hold a line end.`);
  let pattern: RegExp;
  try {
    pattern = new RegExp(source, 'g');
  } catch (error) {
    const cause = messageOf(error).split(': ').at(-1);
    throw new UserError(
      `${option} '${source}' is not a regular expression: ${cause}. Write \\ before a plain ( [ * or +.`,
    );
  }
  if (/[\\^$.*+?()[\]{}|\p{Cc}\ufffd]/u.test(source)) return { pattern };
  return { pattern, plain: new PlainText(source) };
}

/** Searches a block of whole lines. The function gives the start of the first marked line from `from` on, or -1. */
export function searchIn(lines: Buffer): (marker: Marker, from: number) => number {
  const hasColors = lazy(() => lines.includes(ESCAPE));
  const latin1 = lazy(() => lines.toString('latin1'));
  const isAllAscii = lazy(() => isAscii(lines));
  return (marker, from) => {
    const { plain } = marker;
    for (let start = from, end; start < lines.length; start = end) {
      if (plain) {
        const found = hasColors() ? plain.findAmongColors(lines, latin1, start) : plain.find(lines, start);
        if (found < 0) break;
        start = lines.lastIndexOf(NEWLINE, found) + 1;
      }
      // When every line has to be tried, decoding the block once is much faster than decoding each.
      const block = !plain && isAllAscii() ? latin1() : undefined;
      end = (block?.indexOf('\n', start) ?? lines.indexOf(NEWLINE, start)) + 1;
      if (matches(marker, block?.slice(start, end) ?? lines.toString('utf8', start, end))) return start;
    }
    return -1;
  };
}

/** A line without its colour codes and its line end. */
export function bareText(text: string): string {
  let bare = text.includes('\x1b') ? text.replace(COLORS, '') : text;
  if (bare.endsWith('\n')) bare = bare.slice(0, -1);
  return bare.endsWith('\r') ? bare.slice(0, -1) : bare;
}

function matches({ pattern }: Marker, text: string, isLineStart = true, isLineEnd = true): boolean {
  const bare = bareText(text);
  // The edges of a window are not those of the line, so `^` and `$` must not match there.
  pattern.lastIndex = isLineStart ? 0 : 1;
  return pattern.test(bare) && (isLineEnd || pattern.lastIndex < bare.length);
}

/** Matches one line that arrives in pieces. A line too long to keep is matched in overlapping windows. */
export class LineMatcher {
  private readonly window = Buffer.allocUnsafe(WINDOW);
  private length = 0;
  private isLineStart = true;
  private hasMatched = false;

  add(marker: Marker, piece: Buffer): void {
    for (let at = 0; at < piece.length && !this.hasMatched;) {
      if (this.length === WINDOW) {
        this.hasMatched = this.test(marker, false);
        this.length = this.window.copy(this.window, 0, WINDOW - OVERLAP);
        this.isLineStart = false;
      }
      const copied = piece.copy(this.window, this.length, at);
      this.length += copied;
      at += copied;
    }
  }

  /** The line so far, unless it is too long to keep. It is valid until the next piece. */
  get line(): Buffer | undefined {
    return this.isLineStart ? this.window.subarray(0, this.length) : undefined;
  }

  /** Whether the line was a marked one. The next piece starts a new line. */
  finish(marker: Marker): boolean {
    const isMarked = this.hasMatched || this.test(marker, true);
    this.length = 0;
    this.isLineStart = true;
    this.hasMatched = false;
    return isMarked;
  }

  private test(marker: Marker, isLineEnd: boolean): boolean {
    const bytes = this.window.subarray(0, this.length);
    if (marker.plain && !bytes.includes(ESCAPE)) return bytes.includes(marker.plain.bytes);
    return matches(marker, bytes.toString(), this.isLineStart, isLineEnd);
  }
}
