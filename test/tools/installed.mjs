// Installs the tools outside the checkout, where none of them can find the checkout's packages or its tsconfig.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** The folder that has the tools of the present lockfile in its `node_modules`. */
export function installTools() {
  const lockfile = readFileSync(join(import.meta.dirname, 'package-lock.json'));
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tsbug-test-tools');
  const folder = join(cache, createHash('sha256').update(lockfile).digest('hex').slice(0, 12));
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  // Renamed into place, so that an install that was cut short never counts as done.
  const draft = mkdtempSync(join(cache, 'draft-'));
  try {
    for (const name of ['package.json', 'package-lock.json'])
      copyFileSync(join(import.meta.dirname, name), join(draft, name));
    execFileSync('npm', ['ci', '--no-audit', '--no-fund', `--prefix=${draft}`], { cwd: draft, stdio: ['ignore', 2, 2] });
    renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
