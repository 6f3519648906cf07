// Projects that have the newest tools, and a copy of tsbug as an install leaves it.
import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Project, ROOT, type RunOptions } from '../support/project';

assert.ok(process.env.TSBUG_TEST_TOOLS, 'Run these tests with "npm run test:tools".');

/** The folder with the tools' `node_modules`. Projects lie inside it, and so find them. */
export const TOOLS = realpathSync(process.env.TSBUG_TEST_TOOLS);

const scratch = mkdtempSync(join(TOOLS, 'run-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** The installed copy of tsbug. */
export const INSTALLED = join(scratch, 'node_modules/tsbug');

for (const name of ['bin', 'dist', 'package.json'])
  cpSync(join(ROOT, name), join(INSTALLED, name), { recursive: true });
const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
for (const [path, { dev, optional }] of Object.entries<{ dev?: boolean; optional?: boolean }>(packages)) {
  if (path === '' || dev) continue;
  try {
    cpSync(join(ROOT, path), join(INSTALLED, path), { recursive: true, verbatimSymlinks: true });
  } catch (error) {
    // The native parts for other systems are not installed.
    if (!optional || (error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
}

/** Its commands find every tool on the PATH, and `tsbug` too. */
export class ToolProject extends Project {
  constructor(files: Record<string, string | Buffer> = {}) {
    super({ 'package.json': '{ "private": true }', ...files }, scratch, join(INSTALLED, 'bin/tsbug.js'));
    this.linkCommand();
  }

  override env(changes: RunOptions['env'] = {}) {
    const PATH = `${this.path('node_modules/.bin')}:${join(TOOLS, 'node_modules/.bin')}:${super.env().PATH}`;
    return super.env({ PATH, NEXT_TELEMETRY_DISABLED: '1', npm_config_update_notifier: 'false', ...changes });
  }
}
