// At its end, a run names each breakpoint that never bound.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

const FILES = {
  'a.js': 'function idle() {\n  return 1;\n}\nconsole.log("ran");',
  'b.js': 'function unused() {\n  return 2;\n}',
  'c.js': 'console.log("child");',
  'parent.js': 'require("child_process").fork("c.js").on("exit", () => require("./a.js"));',
};
const NOT_LOADED = '*** Breakpoint 1 never bound: b.js was not loaded.\n';

async function warnings(commands: string[], args: string[], project = new Project(FILES)) {
  const { stderr, status } = await project.tsbug(['--batch', ...commands.flatMap((text) => ['-e', text]), ...args]);
  assert.equal(status, 0, stderr);
  return project.relative(stderr);
}

for (const args of [['a.js'], ['--no-stop', 'a.js'], ['--', 'node', 'a.js']]) {
  test(`a breakpoint in a file that did not load is named, and one that was not reached is not: ${args}`, async () => {
    assert.equal(await warnings(['break b.js:2', 'break a.js:2'], args), NOT_LOADED);
  });
}

test('a breakpoint that bound in any process is not named, and the others are named once', async () => {
  const commands = ['break b.js:2', 'log c.js:1 1', 'break a.js:2', 'log b.js:2 1'];
  const expected = `${NOT_LOADED}*** Logpoint 4 never bound: b.js was not loaded.\n`;
  assert.equal(await warnings(commands, ['--', 'node', 'parent.js']), expected);
});

test('with --json it is a warning before the exit', async () => {
  const { stdout } = await new Project(FILES).tsbug(['--json', '--batch', '-e', 'break b.js:2', 'a.js']);
  const events = stdout.trim().split('\n').slice(-2);
  assert.deepEqual(
    events.map((line) => JSON.parse(line)),
    [
      { type: 'warning', message: 'Breakpoint 1 never bound: b.js was not loaded.' },
      { type: 'exit', status: 0 },
    ],
  );
});

test('other causes are told apart', async () => {
  const project = new Project({ ...FILES, 'src/a.ts': 'console.log("ran");' });
  const commands = ['break typo.js:1', 'break missing', 'break src/a.ts:1', 'break b.js:unused'];
  assert.deepEqual((await warnings(commands, ['--no-stop', 'a.js'], project)).split('\n'), [
    '*** Breakpoint 1 never bound: typo.js was not loaded. There is no such file here.',
    '*** Breakpoint 2 never bound: there is no function missing in any of your files that loaded.',
    '*** Breakpoint 3 never bound: src/a.ts was not loaded. a.js was, but it has no source map.',
    '*** Breakpoint 4 never bound: b.js was not loaded.',
    '',
  ]);
});

test('nothing is said of a breakpoint that was disabled, deleted, or given up with the input', async () => {
  const commands = ['break b.js:2', 'disable breakpoints 1', 'break b.js:2', 'delete 2', 'break a.js:4'];
  assert.equal(await warnings(commands, ['parent.js']), '');
});

test('each run is judged by itself', async () => {
  const project = new Project({ ...FILES, 'a.js': 'if (process.argv[2]) require("./b.js");' });
  const { stderr } = await project.debug(['a.js', 'load'], ['break b.js:2', 'c', 'restart ""', 'c']);
  assert.equal(stderr, NOT_LOADED);
});
