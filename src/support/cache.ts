// The user's cache folder. Whatever is in it can be made again.
import fs from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { codeOf } from './errors';
import { hashOf } from './hash';
import { lazy } from './lazy';
import { cacheFolder, isPrivate } from './platform/user-files';

// Taken now, as programs replace them in their tests.
const { lstatSync, mkdirSync, readFileSync, renameSync, statSync, unlinkSync, writeFileSync } = fs;

/** Entries are run as code, so a folder that anyone else can reach is not used. */
const folder = lazy(() =>
  unlessRefused(() => {
    const path = cacheFolder();
    if (path === undefined) return undefined;
    mkdirSync(path, { recursive: true, mode: 0o700 });
    const stats = lstatSync(path);
    return stats.isDirectory() && isPrivate(path, stats) ? path : undefined;
  }),
);

/** One of `slots` files of a kind, which names share. So the cache never needs pruning. */
export class CacheEntry {
  private readonly path?: string;
  private readonly head: Buffer;

  /** What was written for another `name` or `version` does not count. */
  constructor(kind: string, slots: number, name: string, version: string) {
    const where = folder();
    this.path = where && join(where, `${kind}-${hashOf(name) % slots}`);
    this.head = Buffer.from(`${JSON.stringify([name, version])}\n`);
  }

  get isUsable(): boolean {
    return this.path !== undefined;
  }

  read(): Buffer | undefined {
    const { path, head } = this;
    const entry = path === undefined ? undefined : unlessRefused(() => readFileSync(path));
    return entry?.subarray(0, head.length).equals(head) ? entry.subarray(head.length) : undefined;
  }

  write(...parts: Buffer[]): void {
    const { path, head } = this;
    if (path === undefined) return;
    unlessRefused(() => {
      const draft = `${path}.${process.pid}.${threadId}`;
      writeFileSync(draft, Buffer.concat([head, ...parts]), { mode: 0o600 });
      try {
        renameSync(draft, path);
      } catch (error) {
        // As on Windows, while another thread reads the entry.
        unlinkSync(draft);
        throw error;
      }
    });
  }
}

/** Changes whenever the file does. */
export function versionOf(path: string): string {
  const { size, ctimeMs } = statSync(path);
  return `${size} ${ctimeMs}`;
}

/** A missing entry, or a full or read-only disk, costs only time. */
function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}
