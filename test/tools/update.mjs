// Moves every tool in package.json to its newest release, and writes a fresh lockfile.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const folder = import.meta.dirname;
const { dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const newest = Object.keys(dependencies).map((name) => `${name}@latest`);

rmSync(join(folder, 'package-lock.json'));
const flags = ['--package-lock-only', '--no-audit', '--no-fund', `--prefix=${folder}`];
execFileSync('npm', ['install', ...flags, ...newest], { cwd: folder, stdio: 'inherit' });
console.log('Now run "npm run test:tools".');
