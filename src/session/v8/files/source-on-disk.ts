// Whether the text that is shown for a file is the one on disk, and if not, why.
import type { Problem } from '../../../protocol';
import { type CompiledScript, isSameText, readSource, SourceFile } from '../../../sources';
import { versionOf } from '../../../support/cache';
import { codeOf } from '../../../support/errors';
import { statusOf } from '../../../support/files/file-status';

// A checkout or a copy writes a source and its build in any order.
const SAME_MOMENT = 2000;

/** How a script came to run. */
export interface Provenance {
  /** The file on disk that holds its code. */
  builtPath: string;
  /** Unknown if it was there before the debugger. */
  loadedAt?: number;
}

const comparedAt = new WeakMap<SourceFile, string | undefined>();
const mismatches = new WeakMap<SourceFile, Problem>();

export function readSourceFile(path: string): SourceFile | undefined {
  const text = readSource(path);
  return text === undefined ? undefined : new SourceFile(path, text);
}

/** Whether the file on disk has changed since the last call, and is no longer the one that runs. */
export function hasChangedOnDisk(file: SourceFile): boolean {
  const version = versionOnDisk(file.path);
  if (version === comparedAt.get(file)) return false;
  comparedAt.set(file, version);
  const text = readSource(file.path);
  return text !== undefined && !isSameText(text, file.text);
}

/** Why the lines of the file may not be those of the code, though nobody has edited it while the program ran. */
export function mismatchOf(file: SourceFile): Problem | undefined {
  return mismatches.get(file);
}

/** Call this when a script's source is first read. `isFromDisk` is whether the script had no text for it. */
export function compareWithDisk(code: CompiledScript, file: SourceFile, isFromDisk: boolean, origin: Provenance): void {
  const { path } = file;
  const { builtPath, loadedAt } = origin;
  const editedAt = modifiedAt(path);
  if (editedAt === undefined || (!isFromDisk && editedAt > (loadedAt ?? Infinity))) return;
  if (!isFromDisk && isSameText(readSource(path) ?? file.text, file.text)) return;
  const lead = path === builtPath ? 0 : editedAt - Math.min(modifiedAt(builtPath) ?? Infinity, loadedAt ?? Infinity);
  if (lead > 0 && (!isFromDisk || lead > SAME_MOMENT || !fitsMap(code, file))) {
    mismatches.set(file, { code: 'stale-build', path, builtPath });
  } else if (isFromDisk) return;
  else mismatches.set(file, { code: 'other-text', path, isMapped: code.isMapped, mayBeEdited: loadedAt === undefined });
  comparedAt.set(file, versionOnDisk(path));
}

/** A map that was made for another text points into the middle of words, and past the end of the file. */
function fitsMap(code: CompiledScript, file: SourceFile): boolean {
  const isInWord = (text: string, at: number): boolean => /^\w\w$/.test(text.slice(Math.max(0, at - 1), at + 1));
  return code
    .mappingsIn(file, { start: 0, end: Infinity })
    .every(
      ({ original, generated }) =>
        original <= file.text.length && (!isInWord(file.text, original) || isInWord(code.text, generated)),
    );
}

export function modifiedAt(path: string): number | undefined {
  return statusOf(path)?.mtimeMs;
}

function versionOnDisk(path: string): string | undefined {
  try {
    return versionOf(path);
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}
