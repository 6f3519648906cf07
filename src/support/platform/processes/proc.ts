// Linux's `/proc`. On other systems, and for a process that has gone or is another user's, each answer is empty.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { codeOf } from '../../errors';
import { IS_LINUX } from '../system';

export function procFile(
  pid: number,
  name: string,
  read: (path: string, encoding: 'utf8') => string = readFileSync,
): string | undefined {
  try {
    return IS_LINUX ? read(`/proc/${pid}/${name}`, 'utf8') : undefined;
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}

export function procLink(pid: number, name: string): string | undefined {
  return procFile(pid, name, readlinkSync);
}

export function procEntries(pid: number, folder: string): string[] {
  return procFile(pid, folder, (path) => readdirSync(path).join('/'))?.split('/') ?? [];
}
