// Runs the given test files, or all of them. Node 20 has no globs for --test, so the files are listed here.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

const given = process.argv.slice(2);
const all = readdirSync(import.meta.dirname, { recursive: true })
  .filter((file) => file.endsWith('.test.ts'))
  .map((file) => join(import.meta.dirname, file));
const files = given.some((argument) => !argument.startsWith('-')) ? given : [...given, ...all.sort()];
const flags = ['--import', 'tsx', '--test', '--test-reporter=spec', `--test-concurrency=${availableParallelism()}`];

process.exitCode = spawnSync(process.execPath, [...flags, ...files], { stdio: 'inherit' }).status ?? 1;
