// The history file is UTF-8 text with an entry on each line, oldest first. A line that starts with a tab continues the
// entry above it. Later releases must read this format.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { codeOf } from '../../../support/errors';
import { decodeEightBit, decodeText, detectUtf16 } from '../../../support/files/text-file';
import { HeldFile } from '../../../support/platform/held-file';
import { writeAll } from '../../../support/write-all';

export interface HistoryFile {
  entries: string[];
  isDamaged: boolean;
  isUtf16: boolean;
}

/** Of a larger file, only the end is read. */
const MAX_READ_BYTES = 4 * 2 ** 20;
/** After this long, the debugger that began to rewrite the file has surely died. */
const ABANDONED_MS = 60_000;
const PAGE_BYTES = 4096;
// eslint-disable-next-line no-control-regex -- the prompt lets none of these into an entry
const DAMAGE = /[\x00-\x08\x0b-\x1f\x7f]/;
// Without O_NONBLOCK, a named pipe in the file's place would hang the prompt.
const READ = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK;
const APPEND = fs.constants.O_RDWR | fs.constants.O_APPEND | fs.constants.O_CREAT | fs.constants.O_NONBLOCK;

function format(entry: string): string {
  return `${entry.replaceAll('\n', '\n\t')}\n`;
}

/** Line by line, because UTF-8 may have been appended to a file in Latin-1. */
function eightBitLines(bytes: Buffer): string[] {
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  return lines.map((line) => (/[\x80-\xff]/.test(line) ? decodeEightBit(Buffer.from(line, 'latin1')) : line));
}

function parse(bytes: Buffer): HistoryFile {
  const isUtf16 = detectUtf16(bytes) !== undefined;
  const all: string[] = [];
  for (const line of isUtf16 ? decodeText(bytes).split('\n') : eightBitLines(bytes)) {
    if (line.startsWith('\t') && all.length > 0) all.push(`${all.pop()}\n${line.slice(1)}`);
    else all.push(line);
  }
  const sound = all.filter((entry) => !DAMAGE.test(entry));
  const entries = sound.map((entry) => entry.trim()).filter((entry) => entry !== '');
  return { entries, isDamaged: sound.length < all.length, isUtf16 };
}

function withFile<T>(path: string, flags: number | string, use: (fd: number, stats: fs.Stats) => T): T {
  const fd = fs.openSync(path, flags, 0o600);
  try {
    return use(fd, fs.fstatSync(fd));
  } finally {
    fs.closeSync(fd);
  }
}

function readRange(fd: number, start: number, end: number): Buffer {
  const bytes = Buffer.alloc(Math.max(0, end - start));
  return bytes.subarray(0, bytes.length > 0 ? fs.readSync(fd, bytes, 0, bytes.length, start) : 0);
}

function readEntries(fd: number, size: number): HistoryFile {
  const start = Math.max(0, size - MAX_READ_BYTES);
  const file = parse(readRange(fd, start, size));
  if (start > 0) file.entries.shift();
  return file;
}

export function readHistoryFile(path: string): HistoryFile {
  try {
    return withFile(path, READ, (fd, { size }) => readEntries(fd, size));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return parse(Buffer.alloc(0));
    throw error;
  }
}

/** False if another debugger has put a new file in this one's place meanwhile. */
function tryToAppend(path: string, text: string | Buffer): boolean {
  return withFile(path, APPEND, (fd, stats) => {
    if (!stats.isFile()) return true;
    if (stats.mode & 0o077 && stats.uid === process.geteuid?.()) fs.fchmodSync(fd, 0o600);
    const isCutShort = stats.size > 0 && readRange(fd, stats.size - 1, stats.size)[0] !== 0x0a;
    // One write, which the system keeps whole among those of other debuggers.
    writeAll(fd, Buffer.concat([Buffer.from(isCutShort ? '\n' : ''), Buffer.from(text)]));
    return fs.statSync(path).ino === stats.ino;
  });
}

function append(path: string, text: string | Buffer): void {
  for (let attempt = 0; attempt < 10; attempt++) if (tryToAppend(path, text)) return;
  throw new Error('another program keeps replacing it');
}

export function appendEntry(path: string, entry: string): void {
  if (!fs.existsSync(path)) fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  append(path, format(entry));
}

/** Creates the draft, which is also the lock. False if another debugger holds it. */
function claim(draft: string): boolean {
  const held = fs.lstatSync(draft, { throwIfNoEntry: false });
  if (held && Date.now() - held.mtimeMs > ABANDONED_MS) fs.rmSync(draft, { force: true });
  try {
    return withFile(draft, 'wx', () => true);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

/**
 * Replaces the file with its last entries. What other debuggers append meanwhile is copied over here if it came before
 * the switch, and appended again by them if it came after. A damaged file may be no history at all, and is left alone.
 */
export function rewriteHistoryFile(link: string, keep: number): void {
  const path = fs.realpathSync(link);
  const draft = `${path}.new`;
  if (!fs.statSync(path).isFile() || !claim(draft)) return;
  let isClaimed = true;
  let old: HeldFile | undefined;
  try {
    old = new HeldFile(path);
    const { size } = fs.fstatSync(old.descriptor());
    const { entries, isDamaged, isUtf16 } = readEntries(old.descriptor(), size);
    // A file grows a page at a time, so at such a size another debugger's entry may be half there.
    const mayEndInEntry = size % PAGE_BYTES === 0 && !isUtf16;
    if (isDamaged || mayEndInEntry) return;
    fs.writeFileSync(draft, entries.slice(-keep).map(format).join(''));
    if (!old.replaceWith(draft)) return;
    isClaimed = false;
    const late = readRange(old.descriptor(), size, fs.fstatSync(old.descriptor()).size);
    // Half a line is still being written, and its writer will find that it has to append it again.
    const whole = late.subarray(0, late.lastIndexOf(0x0a) + 1);
    if (whole.length > 0) append(path, whole);
  } finally {
    old?.release();
    if (isClaimed) fs.rmSync(draft, { force: true });
  }
}
