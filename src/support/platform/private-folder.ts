import { lstatSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { causeOf, UserError } from '../errors';
import { IS_WINDOWS } from './system';

// A Unix socket's path may have 103 bytes on macOS and 107 on Linux, and the names inside this folder need some of them.
const LONGEST_PARENT = 60;

/** A new folder that only this user can enter, for channels. */
export function privateFolder(): { path: string; remove: () => void } {
  // On Windows a new folder is as open as its parent, and TEMP may name one that all users share.
  const parent = IS_WINDOWS ? userFolder() : Buffer.byteLength(tmpdir()) <= LONGEST_PARENT ? tmpdir() : '/tmp';
  try {
    const path = mkdtempSync(join(parent, 'tsbug-'));
    return { path, remove: () => rmSync(path, { recursive: true, force: true, maxRetries: 3 }) };
  } catch (error) {
    throw unusableFolder(parent, error);
  }
}

export function unusableFolder(path: string, error: unknown): UserError {
  const advice = IS_WINDOWS ? 'Check that you may write to it.' : 'Set TMPDIR to another one.';
  return new UserError(`Cannot use the temporary folder ${path}: ${causeOf(error)}. ${advice}`);
}

/** A folder where this user's processes find each other, whatever their environments. Nobody else can enter it. */
export function userFolder(): string {
  const uid = process.getuid?.() ?? 0;
  const path = IS_WINDOWS ? join(userInfo().homedir, 'AppData/Local/tsbug/run') : `/tmp/tsbug-user-${uid}`;
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new UserError(`Cannot make ${path}: ${causeOf(error)}.`);
  }
  const stats = lstatSync(path);
  if (!stats.isDirectory() || (!IS_WINDOWS && (stats.uid !== uid || stats.mode & 0o077)))
    throw new UserError(`${path} is not a private folder of yours.`);
  return path;
}

/** Where a process waits for `tsbug attach`. */
export function waitingSocket(pid: number): string {
  return join(userFolder(), `waiting-${pid}`);
}
