import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spawn } from '@lydell/node-pty';

const ROOT = join(import.meta.dirname, '../..');

const PROGRAMS = {
  'bare.cjs': "console.log('(byebug) ');",
  'import.cjs': "require('tsbug');\nconsole.log('(byebug) ');",
  'empty.cjs': "require('empty');\nconsole.log('(byebug) ');",
  'node_modules/empty/package.json': '{ "exports": "./index.js" }',
  'node_modules/empty/index.js': '',
  'floor.cjs': `const { isMainThread, Worker } = require('node:worker_threads');
if (isMainThread) new Worker(__filename);
else require('node:fs').writeSync(1, '(byebug) ');`,
  'stop.cjs': "const { byebug } = require('tsbug');\nconst answer = 42;\nbyebug();\nconsole.log(answer);",
};

function timeToExit(options, file) {
  const began = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [file], options);
  if (status !== 0) throw new Error(`${file} failed: ${stderr}`);
  return performance.now() - began;
}

function timeToPrompt(options, file) {
  return new Promise((resolve, reject) => {
    const began = performance.now();
    const terminal = spawn(process.execPath, [file], options);
    let [output, took] = ['', undefined];
    terminal.onData((data) => {
      if (took !== undefined || !(output += data).includes('(byebug) ')) return;
      took = performance.now() - began;
      if (file === 'stop.cjs') terminal.write('continue\r');
    });
    terminal.onExit(() => (took === undefined ? reject(new Error(`No prompt: ${output}`)) : resolve(took)));
  });
}

/** Takes turns, so that a busy moment of the machine falls on both. */
async function compare(rounds, ours, peer) {
  const times = [[], []];
  for (let round = 0; round < rounds; round++) {
    times[0].push(await ours());
    times[1].push(await peer());
  }
  const [our, their] = times.map((list) => list.toSorted((a, b) => a - b)[Math.floor(rounds / 2)]);
  return { ours: our, peer: their, peerName: 'bare node', unit: 'ms' };
}

export default async function ({ quick }) {
  const cwd = mkdtempSync(join(tmpdir(), 'tsbug-bench-byebug-'));
  try {
    mkdirSync(join(cwd, 'node_modules/empty'), { recursive: true });
    symlinkSync(ROOT, join(cwd, 'node_modules/tsbug'));
    for (const [name, text] of Object.entries(PROGRAMS)) writeFileSync(join(cwd, name), text);
    const options = { cwd, env: { PATH: process.env.PATH, HOME: cwd, TERM: 'xterm-256color' } };
    const importing = (peer) =>
      compare(
        quick ? 21 : 101,
        () => timeToExit(options, 'import.cjs'),
        () => timeToExit(options, peer),
      );
    const plain = { cwd, env: { ...options.env, NO_COLOR: '1' } };
    const prompting = (how, file = 'stop.cjs') =>
      compare(
        quick ? 7 : 21,
        () => timeToPrompt(how, file),
        () => timeToPrompt(how, 'bare.cjs'),
      );
    return [
      { work: 'start, importing tsbug', ...(await importing('bare.cjs')), target: 1.05 },
      { work: 'the same', ...(await importing('empty.cjs')), peerName: 'an empty package' },
      { work: 'start to the first prompt of byebug(), in colour', ...(await prompting(options)), target: 3 },
      { work: 'start to the first prompt of byebug(), NO_COLOR', ...(await prompting(plain)), target: 3 },
      { work: 'its floor: a thread that only prints a prompt', ...(await prompting(plain, 'floor.cjs')) },
    ];
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
