import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Project, ROOT } from '../support/project';
import { startTerminal } from '../support/terminal';
import { checkFailures, type Dialect, suiteFiles } from './suites';

const bin = (name: string) => `${ROOT}/node_modules/.bin/${name}`;

const RUNS: [Dialect, string[]][] = [
  ['node', ['node', '--test', 'a.test.js', 'b.test.js']],
  ['mocha', [bin('mocha')]],
  ['jest', [bin('jest'), '--runInBand']],
  ['vitest', [bin('vitest'), 'run']],
];

describe('each failure stops at its throw, and an expected error never does', { concurrency: 2 }, () => {
  for (const [dialect, command] of RUNS)
    test(dialect, () => checkFailures(new Project(suiteFiles(dialect)).link('vitest'), command));
});

const SMALL = {
  'a.test.mjs': `
    import assert from 'node:assert';
    import { describe, test } from 'node:test';
    function check(size) {
      const doubled = size * 2;
      assert.ok(doubled < 5, 'too large');
    }
    describe('sizes', () => {
      for (const size of [1, 3, 4]) test('of ' + size, () => check(size));
      test('other', () => { throw new TypeError('odd', { cause: 'why' }); });
    });`,
};
const COMMAND = ['--', 'node', '--test-reporter=tap', 'a.test.mjs'];
const names = (text: string) => [...text.matchAll(/^Test failed: (.*)/gm)].map(([, name]) => name);

test('the prompt is a post-mortem one, continue goes to the next failure, and the report is the plain one', async () => {
  const project = new Project(SMALL);
  const run = await project.debug(
    ['--failures', ...COMMAND],
    ['p doubled', 'p $error.message', 'next', 'c', 'p doubled', 'c', 'c'],
  );
  assert.match(run.opening, /^Test failed: sizes > of 3\nAssertionError: too large\n/m);
  assert.match(run.stdout, /\(byebug:post-mortem\) p doubled/);
  assert.deepEqual([run.replies[0], run.replies[1], run.replies[4]], ['6', "'too large'", '8']);
  assert.equal(
    run.stderr,
    '*** next cannot go on from a failure. "continue" runs to the next one. To step through this one, set a breakpoint and "restart".\n',
  );
  assert.deepEqual(run.stops, ['a.test.mjs:5', 'a.test.mjs:5', 'a.test.mjs:9']);
  const outcomes = (text: string) => text.match(/^ *(not )?ok .*|^# (pass|fail) .*/gm);
  const plain = await project.node(COMMAND.slice(2));
  assert.deepEqual([outcomes(run.stdout), run.status], [outcomes(plain.stdout), 1]);
});

test('set failures works from a stop on, skip silences the same failure, and continue! all', async () => {
  const project = new Project(SMALL);
  const skipped = await project.debug('a.test.mjs', ['set failures', 'c', 'skip', 'c']);
  assert.deepEqual(names(skipped.stdout), ['sizes > of 3', 'sizes > other']);
  assert.deepEqual(names((await project.debug('a.test.mjs', ['set failures', 'c', 'c!'])).stdout), ['sizes > of 3']);
  assert.deepEqual(names((await project.debug('a.test.mjs', ['c'])).stdout), []);
});

test('with --batch and no commands, each failure is reported with its locals and its backtrace', async () => {
  const project = new Project(SMALL);
  const { stdout, stderr, status } = project.transcript(await project.tsbug(['--batch', '--failures', ...COMMAND]));
  assert.match(
    stdout,
    /of 3\nAssertionError: too large\n[^]*=> +5: [^]*\nsize = 3\ndoubled = 6\n(.* in Node.*\n)?--> #\d+ +check\(size=3\) at a\.test\.mjs:5\n/,
  );
  assert.match(stdout, /doubled = 8\n[^]*Test failed: sizes > other\nTypeError: odd\nCaused by: 'why'\n/);
  assert.deepEqual([stderr, status], ['', 1]);
});

test('with --batch, the commands that are left run at each failure, unless they are a script', async () => {
  const project = new Project(SMALL);
  const printed = async (...commands: string[]) => {
    const { stdout } = await project.tsbug([
      '--batch',
      '--failures',
      ...commands.flatMap((each) => ['-e', each]),
      ...COMMAND,
    ]);
    return stdout.match(/^('\w+'|doubled = \d)$/gm);
  };
  assert.deepEqual(await printed('p $error.name', 'c'), ["'AssertionError'", "'AssertionError'", "'TypeError'"]);
  assert.deepEqual(await printed("p 'first'", 'c', "p 'second'", 'c', 'c'), ["'first'", "'second'"]);
});

test('a log holds no more than 50 reports', async () => {
  const code = "import { test } from 'node:test';\nfor (let n = 0; n < 60; n++) test('t' + n, () => n.x.y);";
  const { stdout, stderr } = await new Project({ 'a.test.mjs': code }).tsbug(['--batch', '--failures', ...COMMAND]);
  assert.equal(names(stdout).length, 50);
  assert.equal(stderr, '*** Failures after the first 50 are not reported.\n');
  assert.match(stdout, /^# fail 60$/m);
});

test('after thousands of expected throws, the failing one has its own locals', async () => {
  const { replies, stops } = await new Project({
    'a.test.mjs': `
      import assert from 'node:assert';
      import { test } from 'node:test';
      function refuse(value) {
        throw new RangeError('no');
      }
      test('many', () => {
        for (let n = 0; n < 5000; n++) {
          assert.throws(() => refuse(n));
        }
      });
      test('more, in one line', () => { for (let n = 0; n < 200; n++) assert.throws(() => refuse(n)); });
      test('caught by hand', () => {
        for (let n = 0; n < 50_000; n++) {
          try { refuse(n); } catch {}
        }
        assert.ok(true);
      });
      test('fails', () => refuse('mine'));`,
  }).debug(['--failures', ...COMMAND], ['p value']);
  assert.deepEqual([stops, replies[0]], [['a.test.mjs:4'], "'mine'"]);
});

test('after a package has caught many errors of its own, an assertion and a rejection have their locals', async () => {
  const { stdout } = await new Project({
    'node_modules/noisy/index.js': 'exports.work = () => { for (let n = 0; n < 300; n++) try { null.x; } catch {} };',
    'a.test.mjs': `
      import assert from 'node:assert';
      import { readFile } from 'node:fs/promises';
      import { test } from 'node:test';
      import { work } from 'noisy';
      test('asserts', () => {
        const clue = 'asserted';
        work();
        assert.equal(clue, 'other');
      });
      test('reads', async () => {
        const clue = 'missing';
        work();
        await readFile(clue);
      });`,
  }).tsbug(['--batch', '--failures', '-e', 'p clue', ...COMMAND]);
  assert.deepEqual(stdout.match(/^'\w+'$/gm), ["'asserted'", "'missing'"]);
});

test('a throw that was not kept is said not to be', async () => {
  const { opening, replies, stderr } = await new Project({
    'a.test.mjs': `
      import assert from 'node:assert';
      import { test } from 'node:test';
      function refuse(value) {
        throw new RangeError('no');
      }
      test('a wrong call', () => {
        for (let n = 0; n < 10; n++) {
          assert.throws(n < 9 ? () => refuse(n) : refuse(n));
        }
      });`,
  }).debug(['--failures', ...COMMAND], ['p value']);
  assert.match(opening, /The locals of this throw were not kept\.[^]*=> +4:/);
  assert.deepEqual([replies[0], stderr], ['', '*** value has no value here: the locals of this throw were not kept\n']);
});

test('with record on, step back works from a failure', async () => {
  const run = await new Project(SMALL).debug('a.test.mjs', [
    'set failures',
    'record on',
    'c',
    'step back 2',
    'p size',
    'step reset',
    'p doubled',
    'c!',
  ]);
  assert.deepEqual(
    [run.stops.slice(1), run.replies[4], run.replies[6]],
    [['a.test.mjs:5', 'a.test.mjs:4', 'a.test.mjs:5'], '3', '6'],
  );
});

test("the crash of a test's child is no stop, and the test reads its stderr", async () => {
  const { stops, status } = await new Project({
    'child.js': "throw new Error('on purpose');",
    'a.test.mjs': `
      import assert from 'node:assert';
      import { spawnSync } from 'node:child_process';
      import { test } from 'node:test';
      test('crashes', () => assert.match(String(spawnSync(process.execPath, ['child.js']).stderr), /Error: on purpose/));`,
  }).debug(['--failures', ...COMMAND], ['c']);
  assert.deepEqual([stops, status], [[], 0]);
});

test('record hides no throw that V8 itself makes', async () => {
  const code = "import { test } from 'node:test';\ntest('a', () => {\n  const clue = null;\n  clue.length;\n});";
  const run = await new Project({ 'a.test.mjs': code }).debug('a.test.mjs', [
    'set failures',
    'record on',
    'c',
    'p clue',
  ]);
  assert.deepEqual([run.stops.at(-1), run.replies[3]], ['a.test.mjs:4', 'null']);
});

test('a command that fails in no known runner says so', async () => {
  const project = new Project({ 'own.js': 'try { null.x; } catch { process.exitCode = 3; }' });
  const { stderr, status } = await project.tsbug(['--batch', '--failures', '--', 'node', 'own.js']);
  assert.match(stderr, /^\*\*\* The command failed, but tsbug saw no test fail\. .*"catch all"\.\n$/);
  assert.equal(status, 3);
});

test('a runner whose insides have changed is reported', async () => {
  const project = new Project({
    'node_modules/mocha/lib/runner.js': 'exports.run = (f) => { try { f(); } catch {} };',
    'a.js': "require('mocha/lib/runner').run(() => null.x);",
  });
  const { stderr } = await project.tsbug(['--batch', '--failures', '--', 'node', 'a.js']);
  assert.match(stderr, /^\*\*\* tsbug cannot tell when a test of this mocha fails\./);
});

test('tsbug/failures needs no launcher: it prompts on a terminal, and reports without one', async () => {
  const project = new Project(SMALL).link('tsbug');
  const flags = ['--import', 'tsbug/failures', '--test', 'a.test.mjs'];
  const logged = await project.node(flags);
  assert.match(logged.stdout + logged.stderr, /Test failed: sizes > of 3\n[^]*doubled = 6\n[^]*doubled = 8\n/);
  assert.equal(logged.status, 1);
  const terminal = startTerminal(process.execPath, flags, { cwd: project.folder, env: project.env(), cols: 120 });
  await terminal.waitFor(/sizes > of 3[^]*\(byebug:post-mortem\) /);
  terminal.type('p doubled * 7\r');
  await terminal.waitFor(/42\n[^]*\(byebug:post-mortem\) /);
  terminal.type('c!\r');
  assert.equal((await terminal.exited).exitCode, 1);
});
