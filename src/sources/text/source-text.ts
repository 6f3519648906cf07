import { readFileSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { codeOf } from '../../support/errors';
import { decodeText, detectUtf16 } from '../../support/files/text-file';

/** A source file as it is on disk now, or undefined if it cannot be read. */
export function readSource(path: string): string | undefined {
  try {
    if (!isAbsolute(path) || !statSync(path).isFile()) return undefined;
    const bytes = readFileSync(path);
    // tsc compiles UTF-16 too. Everything else keeps its bytes, as offsets depend on them.
    return detectUtf16(bytes) ? decodeText(bytes) : bytes.toString();
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}

/** Whether two texts differ only in what loaders and checkouts change: the first bytes, line ends and the end. */
export function isSameText(a: string, b: string): boolean {
  const plain = (text: string): string =>
    text
      .replace(/^\ufeff?(#!.*)?/, '')
      .replaceAll('\r\n', '\n')
      .trimEnd();
  return a === b || plain(a) === plain(b);
}
