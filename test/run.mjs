// Runs the given test files, or all of them. With --tools, those are the ones in test/tools, which need the newest
// releases of real tools. Node 20 has no globs for --test, so the files are listed here.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { installTools } from './tools/installed.mjs';

const withTools = process.argv.includes('--tools');
if (withTools && parseInt(process.versions.node) < 24) {
  console.error(`The newest tools are tested on Node 24 or later, and this is Node ${process.versions.node}.`);
  process.exit(2);
}

const given = process.argv.slice(2).filter((argument) => argument !== '--tools');
const all = readdirSync(import.meta.dirname, { recursive: true })
  .filter((file) => file.endsWith('.test.ts') && file.startsWith('tools/') === withTools)
  .map((file) => join(import.meta.dirname, file));
const files = given.some((argument) => !argument.startsWith('-')) ? given : [...given, ...all.sort()];
const flags = ['--import', 'tsx', '--test', '--test-reporter=spec', `--test-concurrency=${availableParallelism()}`];
const env = withTools ? { ...process.env, TSBUG_TEST_TOOLS: installTools() } : process.env;

process.exitCode = spawnSync(process.execPath, [...flags, ...files], { stdio: 'inherit', env }).status ?? 1;
