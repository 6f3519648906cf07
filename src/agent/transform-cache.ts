import fs from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { withoutInsertions } from '../sources/insertions';
import { bundlePath } from '../support/bundles';
import { codeOf } from '../support/errors';
import { lazy } from '../support/lazy';

// Taken now, as programs replace them in their tests.
const { lstatSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } = fs;
const { XDG_CACHE_HOME, HOME } = process.env;

// A path has one entry, which it may share with others. So the cache never needs pruning.
const ENTRIES = 2 ** 16;
// A shorter text is transformed as fast as it is read.
const SHORTEST = 500;
// The result holds a copy of such a map, which may change while the text does not.
const MAP_IN_FILE = /sourceMappingURL=(?!data:)/;

/** Entries are run as code, so a folder that anyone else can reach is not used. */
const folder = lazy(() =>
  unlessRefused(() => {
    const base = XDG_CACHE_HOME || join(HOME ?? '', '.cache');
    if (!isAbsolute(base)) return undefined;
    const path = join(base, 'tsbug');
    mkdirSync(path, { recursive: true, mode: 0o700 });
    const stats = lstatSync(path);
    return stats.isDirectory() && stats.uid === process.geteuid?.() && (stats.mode & 0o077) === 0 ? path : undefined;
  }),
);

const build = lazy(() => {
  const { size, ctimeMs } = statSync(bundlePath('transform'));
  return `${size} ${ctimeMs}`;
});

/** What `transform` makes of the text, from an earlier run if that had the same text, `name` and tsbug. */
export function cachedTransform(text: string, name: string, transform: () => string): string {
  const where = text.length < SHORTEST || MAP_IN_FILE.test(text) ? undefined : folder();
  if (where === undefined) return transform();
  const path = join(where, String(entryOf(name)));
  const head = `${JSON.stringify([name, build()])}\n`;
  const entry = unlessRefused(() => readFileSync(path, 'utf8'));
  const kept = entry?.startsWith(head) ? entry.slice(head.length) : undefined;
  if (kept !== undefined && withoutInsertions(kept) === text) return kept;
  const transformed = transform();
  unlessRefused(() => {
    const draft = `${path}.${process.pid}.${threadId}`;
    writeFileSync(draft, head + transformed, { mode: 0o600 });
    renameSync(draft, path);
  });
  return transformed;
}

/** FNV-1a. Loading `node:crypto` would cost each launch more than most of them gain. */
function entryOf(name: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return ((hash ^ (hash >>> 16)) >>> 0) % ENTRIES;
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
