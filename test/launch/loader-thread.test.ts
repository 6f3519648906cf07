// Before Node 22.15, tsbug starts the thread of tsx's hooks early.
import assert from 'node:assert/strict';
import { appendFileSync, cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project, ROOT } from '../support/project';

// As on a busy machine. Code of the user's in that thread would turn the early start off, so it goes into a copy of tsbug.
const FALL_BEHIND = `
if (!require('node:worker_threads').isMainThread)
  queueMicrotask(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500));`;

test('TypeScript loads and resolves even if that thread falls behind just after it has come online', async () => {
  const copy = new Project();
  for (const name of ['bin', 'dist', 'package.json']) cpSync(join(ROOT, name), copy.path(name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), copy.path('node_modules'));
  appendFileSync(copy.path('dist/preload.js'), FALL_BEHIND);
  const main = "const url: string = import.meta.resolve('node:fs');\nconsole.log(url);";
  const project = new Project({ 'main.mts': main }, undefined, copy.path('bin/tsbug.js'));
  const { stops, replies, stderr } = await project.debug(['--quit', 'main.mts'], ['continue']);
  assert.deepEqual({ stops, replies, stderr }, { stops: ['main.mts:1'], replies: ['node:fs'], stderr: '' });
});
