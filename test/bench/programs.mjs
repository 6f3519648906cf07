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
  'calls.js': `class Point {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }
  plus(other) {
    const x = this.x + other.x;
    const y = this.y + other.y;
    return new Point(x % 1000, y % 1000);
  }
}
const clamp = (n, most) => (n > most ? most : n);
function walk(steps) {
  let at = new Point(0, 0);
  for (let i = 0; i < steps; i++) {
    const step = new Point(clamp(i, 7), 1);
    at = at.plus(step);
  }
  return at.x + at.y;
}
const began = performance.now();
let sum = 0;
for (let round = 0; round < 30_000; round++) sum += walk(1000);
if (sum > 0) console.log('took', performance.now() - began, 'ms');
`,
  'awaits.js': `async function priceOf(id) {
  const row = await { id, price: id % 7 };
  if (row.price === 0) return 1;
  return row.price * 2;
}
async function total(cart) {
  let sum = 0;
  for (const id of cart) {
    const price = await priceOf(id);
    sum += price;
  }
  return sum;
}
async function main() {
  const began = performance.now();
  let sum = 0;
  for (let round = 0; round < 300_000; round++) sum += await total([round, 1, 2]);
  if (sum > 0) console.log('took', performance.now() - began, 'ms');
}
main();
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
    const [ours, peer] = await medians(rounds, [crashing, () => took(throwing(['--no-post-mortem'], '20000'))]);
    const awaiting = (setting) => () =>
      took(project.tsbug(['--batch', '--no-stop', '-e', `set ${setting}`, 'awaits.js']));
    const [gated, ungated] = await medians(rounds, [awaiting('keepvars'), awaiting('nokeepvars')]);
    const [many, fewer] = [heapAfter(1e6), heapAfter(1e5)];
    return [
      compiler,
      await beside('a short script that computes', ['sieve.js']),
      await beside('a short script that calls small functions', ['calls.js']),
      {
        work: 'a script that only awaits, with the code that keepvars adds',
        ours: gated,
        peer: ungated,
        peerName: 'without it',
        unit: 'ms',
        target: 1.05,
      },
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
