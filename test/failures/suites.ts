// One suite with every kind of failure, in the dialect of each runner.
import assert from 'node:assert/strict';
import { stripVTControlCharacters } from 'node:util';
import type { Project } from '../support/project';

const DIALECTS = {
  vitest: {
    header: "import { test, beforeEach, expect } from 'vitest';",
    equals: 'expect(got).toBe(3)',
    slow: (body: string) => `test('hangs', ${body}, 300)`,
    known: "test.fails('known', () => price({ cost: 500 }, 1))",
  },
  jest: {
    header: '',
    equals: 'expect(got).toBe(3)',
    slow: (body: string) => `test('hangs', ${body}, 300)`,
    known: "test.failing('known', () => { price({ cost: 500 }, 1); })",
  },
  mocha: {
    header: 'const test = (name, body) => it(name, () => body());',
    equals: 'assert.equal(got, 3)',
    slow: (body: string) => `it('hangs', ${body}).timeout(300)`,
    known: '',
  },
  ava: {
    header: "import ava from 'ava'; const { serial: test, beforeEach } = ava;",
    equals: 't.is(got, 3)',
    slow: (body: string) => `test('hangs', (t) => (t.timeout(300), (${body})()))`,
    known: "test.failing('known', () => price({ cost: 500 }, 1))",
  },
  node: {
    header: "import { test, beforeEach } from 'node:test';",
    equals: 'assert.equal(got, 3)',
    slow: (body: string) => `test('hangs', { timeout: 300 }, ${body})`,
    known: "test('known', { todo: true }, () => price({ cost: 500 }, 1))",
  },
};

export type Dialect = keyof typeof DIALECTS;

export function suiteFiles(dialect: Dialect): Record<string, string> {
  const { header, equals, slow, known } = DIALECTS[dialect];
  const isModule = dialect !== 'jest';
  const imports = isModule
    ? "import assert from 'node:assert'; import { readFile } from 'node:fs/promises'; import { price } from './lib.js';"
    : "const assert = require('node:assert'); const { readFile } = require('node:fs/promises'); const { price } = require('./lib.js');";
  return {
    'package.json': JSON.stringify({
      type: isModule ? 'module' : 'commonjs',
      jest: { transform: {} },
      ava: { failWithoutAssertions: false },
      mocha: { spec: '*.test.js' },
    }),
    'lib.js': `${isModule ? 'export const ' : 'exports.'}price = (item, count) => {
  const clue = item.cost * count;
  if (clue > 100) throw new RangeError('too much');
  return clue;
};`,
    'a.test.js': `${imports}
${header}
test('expects', async () => {
  for (let count = 1; count <= 20; count++) {
    assert.throws(() => price({ cost: 200 }, count));
  }
  await assert.rejects(async () => price({ cost: 300 }, 1));
  await assert.rejects(readFile('missing'));
});
${known};
test('throws', () => void price({ cost: 60 }, 2));
test('asserts', async (${dialect === 'ava' ? 't' : ''}) => {
  const clue = 'asserted', got = await price({ cost: 1 }, 2);
  ${equals};
});
test('reads', async () => {
  for (const clue of ['missing']) {
    await readFile(clue);
  }
});
test('misses', () => {
  const clue = 'no throw';
  assert.throws(() => price({ cost: 1 }, 1));
});
async function poll(clue) {
  await new Promise((resolve) => setTimeout(resolve, 1500));
}
${slow("async () => {\n  await poll('polling');\n}")};
`,
    'b.test.js': `${imports}
${header}
${dialect === 'mocha' ? "describe('hooked', () => {" : '{'}
beforeEach(() => {
  const clue = 'hook';
  null.length;
});
test('never runs', () => {});
${dialect === 'mocha' ? '});' : '}'}
`,
  };
}

const EXPECTED = [
  ['throws', 'lib.js:3', '120'],
  ['asserts', 'a.test.js:14', "'asserted'"],
  ['reads', 'a.test.js:18', "'missing'"],
  ['misses', 'a.test.js:23', "'no throw'"],
  ['hangs', 'a.test.js:26', "'polling'"],
  ['hook', 'b.test.js:6', "'hook'"],
];

/** Each failure of the suite must stop once, at its own line and with its own locals. */
export async function checkFailures(project: Project, command: string[]): Promise<void> {
  const run = await project.tsbug(['--batch', '--json', '--failures', '-e', 'p clue', '--', ...command]);
  const events = run.stdout.trim().split('\n').map((line) => JSON.parse(line));
  const found = events.flatMap((stop, index) => {
    if (stop.type !== 'stop') return [];
    const result = events.slice(index).find(({ command }) => command === 'p clue');
    const place = `${project.relative(stop.file ?? '')}:${stop.line}`;
    return [[place.startsWith('b.') ? 'hook' : stop.failure?.name, place, result.text ?? result.message]];
  });
  const output = stripVTControlCharacters(events.flatMap((event) => event.text ?? event.message ?? []).join('\n'));
  assert.deepEqual(found.sort(), EXPECTED.toSorted(), output);
  assert.deepEqual(events.filter(({ type }) => type === 'warning'), []);
  assert.equal(run.status, (await project.run(command[0], command.slice(1))).status, output);
}
