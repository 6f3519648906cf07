// Runs the given test files, or all of them. With --tools, those are the ones in test/tools, which need the newest
// releases of real tools. With --windows, and always on Windows, they are the ones in test/windows, which any other
// system runs under Wine. Node 20 has no globs for --test, so the files are listed here.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative, sep } from 'node:path';
import { installTools } from './tools/installed.mjs';
import { runUnderWine } from './windows/wine/run.mjs';

const SUITES = ['tools', 'windows'];
const ROOT = join(import.meta.dirname, '..');

const isWindows = process.platform === 'win32';
const suite = SUITES.find((name) => process.argv.includes(`--${name}`)) ?? (isWindows ? 'windows' : undefined);
if (suite === 'tools' && (isWindows || parseInt(process.versions.node) < 24)) {
  const here = `Node ${process.versions.node} on ${process.platform}`;
  console.error(`The newest tools are tested on Node 24 or later, on Linux or macOS. This is ${here}.`);
  process.exit(2);
}

const given = process.argv.slice(2).filter((argument) => argument !== `--${suite}`);
const [options, named] = [true, false].map((isOption) => given.filter((word) => word.startsWith('-') === isOption));
const all = readdirSync(import.meta.dirname, { recursive: true })
  .filter((file) => file.endsWith('.test.ts') && SUITES.find((name) => file.startsWith(name + sep)) === suite)
  .map((file) => join(import.meta.dirname, file));
const files = named.length > 0 ? named : all.sort();
const flags = ['--import', 'tsx', '--test', '--test-reporter=spec', `--test-concurrency=${availableParallelism()}`];

if (suite === 'windows' && !isWindows) {
  const args = [...flags, ...options, ...files.map((file) => relative(ROOT, file))];
  process.exitCode = await runUnderWine(args, { checksBuild: named.length === 0 });
} else {
  const env = suite === 'tools' ? { ...process.env, TSBUG_TEST_TOOLS: installTools() } : process.env;
  const args = [...flags, ...(named.length > 0 ? given : [...options, ...files])];
  process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit', env }).status ?? 1;
}
