import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import { Project } from '../support/project';

const ids = Array.from({ length: 3000 }, (_, id) => id);
const project = new Project({
  'filler.ts': ids
    .map(
      (id) => `export function f${id}(list: number[]) { return list.map((n) => n * ${id} + list.length).join('}'); }`,
    )
    .join('\n'),
  'shop.ts': `
    const rate = JSON.parse('3');
    export let calls = 0;
    export function price(amount: number) {
      calls++;
      const total = amount * rate;
      return total;
    }`,
  'main.ts': `
    import * as filler from './filler';
    import { price } from './shop';
    const rate = Object.keys(filler).length;
    for (const amount of [1, 2]) {
      console.log(price(amount), rate);
    }`,
});

test('a large minified bundle stops and shows its variables as the sources have them', async () => {
  const options = { bundle: true, minify: true, format: 'iife', sourcemap: true } as const;
  buildSync({ absWorkingDir: project.folder, entryPoints: ['main.ts'], outfile: 'out.js', ...options });
  assert.ok(statSync(project.path('out.js')).size > 200_000);
  const { stops, replies, stderr } = await project.debug('out.js', [
    'break shop.ts:4 if amount === 2',
    'continue',
    'p [amount, rate, calls]',
    'up',
    'p [amount, rate]',
  ]);
  assert.equal(stderr, '');
  assert.deepEqual(stops.slice(-2), ['shop.ts:4', 'main.ts:5']);
  assert.deepEqual([replies[2], replies[4]], ['[ 2, 3, 1 ]', '[ 2, 3000 ]']);
});

test('a large file with no map takes a breakpoint by name, and is stepped through', async () => {
  const filler = ids.map(
    (id) => `function f${id}(list) { return list.map((n) => n * ${id} + list.length).join('}'); }`,
  );
  const inner = 'function price(amount) {\nconst total = amount * rate;\nreturn f1([total]);\n}';
  project.write('plain.js', `(() => {\nconst rate = 3;\n${inner}\n${filler.join('\n')}\nprice(2);\n})();\n`);
  assert.ok(statSync(project.path('plain.js')).size > 200_000);
  const commands = ['break price', 'continue', 'next', 'p [total, rate]', 'step', 'p list'];
  const { stops, replies } = await project.debug('plain.js', commands);
  assert.deepEqual(stops, ['plain.js:1', 'plain.js:4', 'plain.js:5', 'plain.js:8']);
  assert.deepEqual([replies[3], replies[5]], ['[ 6, 3 ]', '[ 6 ]']);
});
