// Real test runners, with two test files in processes of their own.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { onTerminal, projectWith } from '../embed/support';
import { ROOT, stopsIn, TSBUG } from '../support/project';

// A test's own work must fit into this, also on a busy machine.
const TIMEOUT = 4000;
const PAST_TIMEOUT = TIMEOUT + 100;
const PAST_REDRAWING = 1500;
const bin = (path: string) => `node ${ROOT}/node_modules/${path}`;

const RUNNERS = {
  jest: {
    command: `${bin('jest/bin/jest.js')} --maxWorkers=2 --no-cache`,
    header: '',
    define: (body: string) => `test('doubles', ${body}, Number(process.env.LIMIT));`,
    hint: '--testTimeout',
    passed: /Tests: +2 passed/,
  },
  vitest: {
    command: `${bin('vitest/vitest.mjs')} run --maxWorkers=2`,
    header: "import { test } from 'vitest';",
    define: (body: string) => `test('doubles', ${body}, Number(process.env.LIMIT));`,
    hint: '--testTimeout=0',
    passed: /Tests +2 passed/,
  },
  mocha: {
    command: `${bin('mocha/bin/mocha.js')} --require tsx/cjs a.test.ts b.test.ts`,
    header: '',
    define: (body: string) => `it('doubles', ${body}).timeout(Number(process.env.LIMIT));`,
    hint: '--timeout 0',
    passed: /2 passing/,
  },
  'node --test': {
    command: 'node --import tsx --test --test-concurrency=2 a.test.ts b.test.ts',
    header: "import { test } from 'node:test';",
    define: (body: string) => `test('doubles', { timeout: Number(process.env.LIMIT) }, ${body});`,
    hint: '--test-timeout',
    passed: /pass 2\n/,
  },
};

function projectFor({ header, define }: (typeof RUNNERS)['jest']) {
  const body = (input: number) => `async () => {
  const result: number = double(${input});
  byebug();
  assert.equal(result, util.double(${input}));
  await new Promise((resolve) => setTimeout(resolve, 5));
}`;
  const file = (input: number) =>
    `import assert from 'node:assert';${header}\nimport { byebug } from 'tsbug';\nimport { double } from './util'; import * as util from './util';\n${define(body(input))}\n`;
  const compilerOptions = { module: 'commonjs', target: 'es2022', isolatedModules: true, esModuleInterop: true };
  const jest = { transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] } };
  const files = {
    'a.test.ts': file(1),
    'b.test.ts': file(2),
    'util.ts': 'export function double(n: number): number {\n  return n * 2;\n}\n',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'package.json': JSON.stringify({ jest }),
  };
  return projectWith(files, 'ts-jest', 'typescript', 'vitest', 'tsx');
}

/** Stays at a prompt, where time must pass for the runner to time out or to draw again. */
async function linger({ terminal }: ReturnType<typeof onTerminal>, milliseconds: number) {
  terminal.type('p half');
  await terminal.waitFor('p half');
  await delay(milliseconds);
  assert.match(await terminal.screen(), /^=> +7: {3}assert\.equal.*\n( +\d+:.*\n)+\(byebug\) p half$(?![^])/m);
  terminal.type('\x15');
  await terminal.waitFor(/\(byebug\) $/);
}

test('under tsbug, time spent stopped does not count against the --test-timeout of a file', async () => {
  const project = projectWith({ 'a.test.js': "require('node:test').test('a', () => {\n  debugger;\n});" });
  const session = project.session(['--', 'node', '--test', `--test-timeout=${TIMEOUT}`, 'a.test.js']);
  await session.prompt();
  await delay(PAST_TIMEOUT);
  const { stdout, status } = await session.end();
  assert.equal(status, 0, stdout);
});

test('a runner whose timeout is turned off gets no hint', async () => {
  const talk = onTerminal(projectFor(RUNNERS.mocha), `${RUNNERS.mocha.command} --timeout 0`, { env: { LIMIT: '0' } });
  assert.doesNotMatch(await talk.prompt(), /counts the time/);
  assert.equal(await talk.finish('continue!'), 0);
});

for (const [name, runner] of Object.entries(RUNNERS)) {
  test(`byebug() stops in each test file under bare ${name}, with a hint and a steady prompt`, async () => {
    const talk = onTerminal(projectFor(runner), `${runner.command}; exit $?`, { rows: 50, env: { LIMIT: '600000' } });
    const opening = await talk.prompt();
    assert.ok(opening.includes(runner.hint), opening);
    await linger(talk, PAST_REDRAWING);
    const first = await talk.send('p double(result)');
    assert.match(await talk.send('continue'), /=> +7: {3}assert/);
    assert.deepEqual([first, await talk.send('p double(result)')].sort(), ['4', '8']);
    assert.equal(await talk.finish('continue'), 0);
    assert.match(talk.terminal.text, runner.passed);
  });

  test(`breakpoints stop under tsbug -- ${name}, and time spent stopped fails no test`, async () => {
    const command = `node ${TSBUG} -e 'break a.test.ts:7' -- ${runner.command}`;
    const talk = onTerminal(projectFor(runner), command, { rows: 50, env: { LIMIT: String(TIMEOUT), TSBUG: 'off' } });
    assert.deepEqual(stopsIn(await talk.prompt()), ['a.test.ts:7']);
    await linger(talk, PAST_TIMEOUT);
    assert.equal(await talk.send('p [double(result), util.double(3)]'), '[ 4, 6 ]');
    assert.deepEqual(stopsIn(await talk.send('next')), ['a.test.ts:8']);
    assert.equal(await talk.finish('continue'), 0, talk.terminal.text);
    assert.match(talk.terminal.text, runner.passed);
  });
}

test('timers that were due at a stop still run before an immediate', async () => {
  const project = projectWith({
    'node_modules/tool/cli.js': "require('../../a.js');",
    'a.js': `
      setTimeout(() => {
        setImmediate(console.log, 'immediate');
        debugger;
      });
      setTimeout(console.log, 1, 'timer');
      for (const end = Date.now() + 20; Date.now() < end; );`,
  });
  const linger = 'p Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100)';
  const { replies } = await project.debug(['--', 'node', 'node_modules/tool/cli.js'], [linger, 'continue']);
  assert.equal(replies[1], 'timer\nimmediate');
});

test("istanbul's counters are no lines under ts-jest", async () => {
  const project = projectFor(RUNNERS.jest).write(
    'util.ts',
    'const two = 2;\nexport const double = (n: number, by = two): number => {\n  const twice = n * by;\n  return twice;\n};\n',
  );
  const command = [...RUNNERS.jest.command.split(' '), '--coverage', 'a.test.ts'];
  const commands = ['-e', 'break util.ts:3; p n; next; p twice; next; continue!'];
  const { stops, stdout } = await project.debug(['--batch', ...commands, '--', ...command], [], {
    TSBUG: 'off',
    LIMIT: '60000',
  });
  assert.deepEqual(stops, ['util.ts:3', 'util.ts:4', 'a.test.ts:6']);
  assert.deepEqual(stdout.match(/^\d$/gm), ['1', '2']);
});
