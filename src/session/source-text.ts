import { readFileSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { SourceFile } from '../sources/source-file';
import { versionOf } from '../support/cache';
import { codeOf } from '../support/errors';
import { decodeText, detectUtf16 } from '../support/text-file';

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

export function readSourceFile(path: string): SourceFile | undefined {
  const text = readSource(path);
  return text === undefined ? undefined : new SourceFile(path, text);
}

const comparedAt = new WeakMap<SourceFile, string | undefined>();

/** Whether the file on disk has changed since the last call, and is no longer the one that runs. */
export function hasChangedOnDisk(file: SourceFile): boolean {
  const version = versionOnDisk(file.path);
  if (version === comparedAt.get(file)) return false;
  comparedAt.set(file, version);
  const plain = (text: string): string =>
    text
      .replace(/^\ufeff?(#!.*)?/, '')
      .replaceAll('\r\n', '\n')
      .trimEnd();
  const text = readSource(file.path);
  return text !== undefined && text !== file.text && plain(text) !== plain(file.text);
}

function versionOnDisk(path: string): string | undefined {
  try {
    return versionOf(path);
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}
