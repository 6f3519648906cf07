// A location that fits several files is asked about, or refused in so many words.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

const FILES = {
  'main.js': 'require("./one/util.js");\nrequire("./two/util.js");',
  'one/util.js': 'exports.one = 1;',
  'two/util.js': 'exports.two = 2;',
};

for (const way of [['--no-stop'], ['--', 'node']]) {
  test(`-e asks on a terminal: ${way.join(' ')}`, async () => {
    const terminal = new Project(FILES).terminal(['-e', 'break util.js:1', ...way, 'main.js']);
    await terminal.waitFor(/Which util\.js\?[^]*two\/util\.js/);
    terminal.type('\x1b[B\r');
    await terminal.waitFor(/Stopped by breakpoint 1 at \S*two\/util\.js:1[^]*\(byebug\) /);
    terminal.type('q!\r');
    assert.equal((await terminal.exited).exitCode, 0);
  });
}

test('with nobody to ask, it says that no breakpoint was set', async () => {
  const project = new Project(FILES);
  const { stdout, stderr } = await project.tsbug(['--batch', '--no-stop', '-e', 'break util.js:1', 'main.js']);
  assert.equal(stdout, '');
  assert.match(project.relative(stderr), /^\*\*\* util\.js is ambiguous.*\n {2}one\/util\.js\n {2}two\/util\.js\n/);
  assert.match(stderr, /no breakpoint was set/);
});
