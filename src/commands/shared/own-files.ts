// A `.byebugrc` may have come with a clone, so only the user's own commands may write over any file.
import { dirname } from 'node:path';
import { canonicalPath, readSource } from '../../sources';
import { UserError } from '../../support/errors';
import { statusOf } from '../../support/files/file-status';
import { Memo } from '../../support/files/state-folder';
import { stateFolder } from '../../support/platform/user-files';

// Every release has ended a save file with its settings.
const SAVED = /^set listsize \d+\r?$[^]*^set savefile /m;

/** Throws a UserError if `save` would destroy something at this path. */
export function requireOwnSaveFile(path: string): void {
  if (hasContent(path) && !SAVED.test(readSource(path) ?? ''))
    throw new UserError(`${path} was not written by tsbug, so only a command that you type may save over it.`);
}

/** Whether tsbug has begun this history file, or was told by the user to write there. */
export function isKnownHistory(path: string): boolean {
  return isInStateFolder(path) || memoOfHistory(path).read() !== undefined;
}

export function adoptHistory(path: string): void {
  if (!isKnownHistory(path)) memoOfHistory(path).write('history');
}

export function hasContent(path: string): boolean {
  const stats = statusOf(path);
  return stats !== undefined && stats.isFile() && stats.size > 0;
}

function isInStateFolder(path: string): boolean {
  return dirname(path) === stateFolder();
}

function memoOfHistory(path: string): Memo {
  return new Memo(`history ${canonicalPath(path)}`);
}
