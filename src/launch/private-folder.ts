import { once } from 'node:events';
import { lstatSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import type { Server } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { causeOf, UserError } from '../support/errors';

// A Unix socket's path may have about 100 bytes, and a name inside the folder needs some of them.
const LONGEST_PARENT = 60;

/** A new folder that only this user can enter, for sockets. */
export function privateFolder(): { path: string; remove: () => void } {
  const parent = Buffer.byteLength(tmpdir()) <= LONGEST_PARENT ? tmpdir() : '/tmp';
  try {
    const path = mkdtempSync(join(parent, 'tsbug-'));
    return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
  } catch (error) {
    throw unusableFolder(parent, error);
  }
}

/** Some file systems have no sockets. */
export async function listenAt(server: Server, socket: string): Promise<void> {
  await once(server.listen(socket), 'listening').catch((error: unknown) => {
    throw unusableFolder(dirname(dirname(socket)), error);
  });
}

function unusableFolder(path: string, error: unknown): UserError {
  return new UserError(`Cannot use the temporary folder ${path}: ${causeOf(error)}. Set TMPDIR to another one.`);
}

/** A folder where this user's processes find each other, whatever their environments. Nobody else can enter it. */
export function userFolder(): string {
  const uid = process.getuid?.() ?? 0;
  const path = `/tmp/tsbug-user-${uid}`;
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new UserError(`Cannot make ${path}: ${causeOf(error)}.`);
  }
  const stats = lstatSync(path);
  if (!stats.isDirectory() || stats.uid !== uid || stats.mode & 0o077)
    throw new UserError(`${path} is not a private folder of yours.`);
  return path;
}

/** Where a process waits for `tsbug attach`. */
export function waitingSocket(pid: number): string {
  return join(userFolder(), `waiting-${pid}`);
}
