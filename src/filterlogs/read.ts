import { accessSync, type BigIntStats, closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { causeOf, codeOf, UserError } from '../support/errors';
import { Decoder } from './decoder';
import { Filter, type Rules } from './filter';
import type { Output } from './output';

const STDIN = 0;
const STDOUT = 1;

// Small enough to stay in the processor's cache from the read to the search.
export const CHUNK_SIZE = 256 * 1024;

export function labelOf(file: string): string {
  return file === '-' ? 'standard input' : file;
}

/** Gives a failed system call on a file the form of a message for the user. */
export function reading<Result>(file: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    throw new UserError(`Cannot read ${labelOf(file)}: ${causeOf(error)}.`, { cause: error });
  }
}

/** The numbers of files on Windows are too large to be exact otherwise. */
export const EXACT = { bigint: true } as const;

export function isSameFile(a: BigIntStats, b: BigIntStats): boolean {
  return a.ino === b.ino && a.dev === b.dev;
}

/** Refuses a file that cannot be filtered, before anything is printed. */
export function checkFile(file: string): BigIntStats {
  const stats = reading(file, () => (file === '-' ? fstatSync(STDIN, EXACT) : statSync(file, EXACT)));
  if (file !== '-') reading(file, () => accessSync(file, constants.R_OK));
  if (stats.isDirectory()) throw new UserError(`Cannot read ${labelOf(file)}: it is a folder.`);
  if (stats.isFile() && isSameFile(stats, fstatSync(STDOUT, EXACT))) {
    throw new UserError(`Cannot read ${labelOf(file)}: it is also the output.`);
  }
  return stats;
}

export async function filterFile(file: string, rules: Rules, output: Output): Promise<void> {
  const filter = new Filter(rules, output.write);
  const decoder = new Decoder(labelOf(file), (bytes) => filter.push(bytes));
  const fd = file === '-' ? STDIN : reading(file, () => openSync(file, 'r'));
  const mayWait = !fstatSync(fd).isFile();
  const take = (chunk: Buffer): void => {
    decoder.push(chunk);
    if (mayWait) output.flush();
  };
  const buffer = Buffer.allocUnsafe(CHUNK_SIZE);
  try {
    for (let length; (length = reading(file, () => readSync(fd, buffer))) > 0;) take(buffer.subarray(0, length));
  } catch (error) {
    // Another process has made the shared descriptor non-blocking, and only the event loop can wait on that.
    if (fd !== STDIN || codeOf((error as Error).cause) !== 'EAGAIN') throw error;
    for await (const chunk of process.stdin) take(chunk as Buffer);
  } finally {
    if (fd !== STDIN) closeSync(fd);
  }
  decoder.end();
  filter.end();
  output.endFile();
}
