import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { causeOf, codeOf, UserError } from '../errors';

export type Utf16 = 'utf-16le' | 'utf-16be';

const CHUNK_BYTES = 64 * 1024;
const SAMPLE_BYTES = 4096;

/** Tells UTF-16 by its byte-order mark or, without one, by the zero that fills half of each ASCII character. */
export function detectUtf16(bytes: Uint8Array): Utf16 | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const units = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let little = 0;
  let big = 0;
  for (let unit = 0; unit < units; unit++) {
    const [first, second] = [bytes[2 * unit], bytes[2 * unit + 1]];
    if (first !== 0 && second === 0) little++;
    if (first === 0 && second !== 0) big++;
  }
  // A stray zero in 8-bit text, or those of binary data, are too few or fall on both sides.
  if (Math.abs(little - big) * 5 <= units) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

/** UTF-8 without its byte-order mark or, if the bytes are not that, Windows-1252, which includes Latin-1's letters. */
export function decodeEightBit(bytes: Uint8Array): string {
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  // Unless they stream, some versions of Node read this encoding as Latin-1, and lose the euro sign and curly quotes.
  return new TextDecoder('windows-1252').decode(bytes.subarray(hasMark ? 3 : 0), { stream: true });
}

/** Text in any form that editors save it in, with `\n` for every line ending. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = detectUtf16(bytes);
  const text = utf16
    ? new TextDecoder(utf16).decode(bytes)
    : isUtf8(bytes)
      ? decodeEightBit(bytes)
      : decodeEachLine(bytes);
  return text.replace(/\r\n?/g, '\n');
}

/** One line from another editor must not spoil the UTF-8 of the others. */
function decodeEachLine(bytes: Uint8Array): string {
  const lines = Buffer.from(bytes).toString('latin1').split('\n');
  return lines.map((line) => decodeEightBit(Buffer.from(line, 'latin1'))).join('\n');
}

export function describeSize(bytes: number): string {
  if (bytes >= 2 ** 20 && bytes % 2 ** 20 === 0) return `${bytes / 2 ** 20} MiB`;
  return bytes >= 1024 && bytes % 1024 === 0 ? `${bytes / 1024} KiB` : `${bytes} bytes`;
}

/** Undefined if there is more than the limit. A pipe or a device has no size, so only reading can tell. */
function readUpTo(path: string, limitBytes: number): Buffer | undefined {
  const fd = openSync(path, 'r');
  try {
    const stats = fstatSync(fd);
    if (stats.isFile() && stats.size > limitBytes) return undefined;
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const chunks: Buffer[] = [];
    for (let total = 0; total <= limitBytes;) {
      const count = readSync(fd, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      total += count;
    }
    return undefined;
  } finally {
    closeSync(fd);
  }
}

export function readTextFile(path: string, limitBytes: number): string {
  const refusal = (cause: string): UserError => new UserError(`Cannot read ${path}: ${cause}.`);
  let bytes: Buffer | undefined;
  try {
    bytes = readUpTo(path, limitBytes);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw refusal('no such file');
    throw refusal(codeOf(error) === 'EISDIR' ? 'it is a folder' : causeOf(error));
  }
  if (!bytes) throw refusal(`it is larger than the limit of ${describeSize(limitBytes)}`);
  const text = decodeText(bytes);
  if (text.includes('\0')) throw refusal('it is not a text file');
  return text;
}
