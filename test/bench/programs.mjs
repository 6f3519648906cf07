import { join } from 'node:path';
import { expect, inProject, medians, ROOT } from './support/measure.mjs';

// Each program times its own work, so start-up is left out.
const FILES = {
  'check.js': `const ts = require('typescript');
const root = process.argv[2];
const began = performance.now();
const { config } = ts.readConfigFile(root + '/tsconfig.json', ts.sys.readFile);
const { fileNames, options } = ts.parseJsonConfigFileContent({ ...config, include: [process.argv[3]] }, ts.sys, root);
const errors = ts.getPreEmitDiagnostics(ts.createProgram(fileNames, options));
if (fileNames.length > 0) console.log('took', performance.now() - began, 'ms, and found', errors.length);
`,
  'server.js': `const { spawn } = require('node:child_process');
const express = require('express');
const app = express().use(express.json());
const total = Number(process.argv[2]);
let [served, began] = [0, 0];
app.post('/orders/:id', async (request, response) => {
  began ||= performance.now();
  const prices = await Promise.all(request.body.items.map(async ({ price, count }) => price * count));
  response.json({ id: request.params.id, sum: prices.reduce((sum, price) => sum + price, 0) });
  if (++served === total) console.log('took', performance.now() - began, 'ms');
});
const server = app.listen(0, '127.0.0.1', () => {
  const load = spawn(process.execPath, ['load.js', server.address().port, total], { env: {} });
  load.on('exit', () => server.close());
});
`,
  // Raw sockets, so that the server and not its client sets the pace.
  'load.js': `const [port, total] = process.argv.slice(2).map(Number);
const body = JSON.stringify({ items: Array.from({ length: 10 }, (_, price) => ({ price, count: 2 })) });
const request = 'POST /orders/7 HTTP/1.1\\r\\nHost: x\\r\\nContent-Type: application/json\\r\\nContent-Length: ' + body.length + '\\r\\n\\r\\n' + body;
let sent = 0;
setTimeout(process.exit, 120_000).unref();
for (let n = 0; n < 16; n++) {
  const socket = require('node:net').connect(port, '127.0.0.1');
  const next = () => (sent++ < total ? socket.write(request) : socket.end());
  socket.on('connect', next).on('data', (data) => data.includes('"sum":90}') && next());
}
`,
  'sieve.js': `function countPrimes(limit) {
  const isComposite = new Uint8Array(limit);
  let count = 0;
  for (let n = 2; n < limit; n++) {
    if (isComposite[n]) continue;
    count++;
    for (let multiple = n * 2; multiple < limit; multiple += n) isComposite[multiple] = 1;
  }
  return count;
}
const began = performance.now();
let sum = 0;
for (let round = 0; round < 500; round++) sum += countPrimes(200_000);
if (sum === 500 * 17_984) console.log('took', performance.now() - began, 'ms');
`,
  'throws.js': `function risky(n) {
  const local = { n };
  throw new Error('failed ' + local.n);
}
const began = performance.now();
for (let n = 0; n < Number(process.argv[2]); n++) {
  try {
    risky(n);
  } catch {}
}
console.log('took', performance.now() - began, 'ms');
gc();
console.log('heap', process.memoryUsage().heapUsed / 1e6);
if (process.argv[3]) risky(-1);
`,
};

const took = ({ output }) => Number(expect(/took ([\d.]+) ms/, output));

export default function ({ quick }) {
  return inProject(FILES, async (project) => {
    const rounds = quick ? 3 : 7;
    const beside = async (work, args) => {
      const [ours, peer] = await medians(rounds, [
        () => took(project.tsbug(args, ['continue'])),
        () => took(project.run(process.execPath, args)),
      ]);
      return { work, ours, peer, peerName: 'node', unit: 'ms', target: 1.15 };
    };
    const throwing = (options, ...args) =>
      project.tsbug([...options, '--node-arg=--expose-gc', 'throws.js', ...args], ['continue', 'where 1']);
    const crashing = () => {
      const run = throwing([], '20000', 'crash');
      expect(/#0 +risky\b.* at .*throws\.js:3/, run.output);
      return took(run);
    };
    const heapAfter = (count) => Number(expect(/heap ([\d.]+)/, throwing([], String(count)).output));
    const compiler = await beside('the TypeScript compiler checking a project', [
      'check.js',
      ROOT,
      join('src', quick ? 'sources' : ''),
    ]);
    const server = await beside('an Express server under load', ['server.js', quick ? '10000' : '30000']);
    const [ours, peer] = await medians(rounds, [crashing, () => took(throwing(['--no-post-mortem'], '20000'))]);
    const [many, fewer] = [heapAfter(1e6), heapAfter(1e5)];
    return [
      compiler,
      server,
      await beside('a short script that computes', ['sieve.js']),
      { work: '20,000 caught errors', ours, peer, peerName: '--no-post-mortem', unit: 'ms', target: 3 },
      {
        work: "the program's heap after a million caught errors",
        ours: many,
        peer: fewer,
        peerName: 'after 100,000',
        unit: 'MB',
        target: 1.1,
      },
    ];
  });
}
