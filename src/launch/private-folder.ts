import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// A Unix socket's path may have about 100 bytes, and a name inside the folder needs some of them.
const LONGEST_PARENT = 60;

/** A new folder that only this user can enter, for sockets. */
export function privateFolder(): { path: string; remove: () => void } {
  const parent = Buffer.byteLength(tmpdir()) <= LONGEST_PARENT ? tmpdir() : '/tmp';
  const path = mkdtempSync(join(parent, 'tsbug-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}
