// Commands that bring Node flags of their own.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { NODE_MAJOR, onLinux, Project } from '../support/project';

const PROGRAM = 'const x = 1;\nconsole.log(JSON.stringify([x, process.env.NODE_OPTIONS, process.argv[2]]));';
const PERMISSION = NODE_MAJOR < 22 ? '--experimental-permission' : '--permission';

for (const command of [
  ['node', '--inspect=0', 'a.js'],
  ['node', '--inspect-brk=0', 'a.js'],
  ['node', '--inspect-wait=0', 'a.mjs'],
  ['sh', '-c', 'node --inspect-brk=127.0.0.1:0 a.mjs 2>/dev/null; true'],
  ['sh', '-c', 'NODE_OPTIONS=--inspect-brk=0 node a.js'],
]) {
  test(`${command.join(' ')} stops at the breakpoint alone`, async () => {
    const file = /a\.m?js/.exec(command.join())![0];
    const options = ['--batch', '-e', `break ${file}:2`, '-e', 'p x + 1'];
    const { stops, stdout, stderr, status } = await new Project({ [file]: PROGRAM }).debug(
      [...options, '--', ...command],
      [],
    );
    assert.deepEqual([stops, status], [[`${file}:2`], 0]);
    assert.match(stdout, /^2\n\[1,/m);
    assert.doesNotMatch(stderr, /\*\*\*/);
  });
}

for (const command of [
  ['sh', '-c', 'NODE_OPTIONS=--no-warnings node a.js'],
  ['sh', '-c', `cd . && A='b; c' NODE_OPTIONS="--no-warnings --title=it's" node a.js NODE_OPTIONS=kept`],
  ['bash', '-c', "export NODE_OPTIONS=--no-warnings\nnode a.js 'x; NODE_OPTIONS=kept'"],
  ['sh', '-c', 'NODE_OPTIONS= node a.js'],
  ['env', 'NODE_OPTIONS=--no-warnings', 'node', 'a.js', 'NODE_OPTIONS=kept'],
  ['npm', 'run', '--silent', 'go'],
]) {
  test(`${JSON.stringify(command.join(' '))} is followed, and sees what it would without tsbug`, async () => {
    const scripts = { go: "NODE_OPTIONS='--no-warnings' node a.js" };
    const project = new Project({ 'a.js': PROGRAM, 'package.json': JSON.stringify({ scripts }) });
    const plain = await project.run(command[0], command.slice(1));
    const run = await project.debug(['--batch', '-e', 'break a.js:2', '--', ...command], []);
    assert.deepEqual([run.stops, run.stdout.split('\n').at(-2), run.stderr], [['a.js:2'], plain.stdout.trim(), '']);
  });
}

test(
  'a process whose NODE_OPTIONS a script file replaces is reported',
  onLinux('only /proc shows the environment of another process'),
  async () => {
    const project = new Project({
      'run.sh': 'NODE_OPTIONS=--no-warnings node a.js',
      'a.js': "const watcher = require('node:fs').watch('.', () => watcher.close());\nconsole.log('ready');",
    });
    const { child, output, waitFor, end } = project.session(['--', 'sh', 'run.sh']);
    await waitFor(/ready/);
    while (output.stderr === '') await once(child.stderr, 'data');
    project.write('over', '');
    const { stderr, status } = await end();
    assert.match(stderr, /^\*\*\* Cannot follow "node a\.js": a script has replaced its NODE_OPTIONS\. Keep .*\n$/);
    assert.equal(status, 0);
  },
);

for (const launch of [
  // The command is too long to be shown whole.
  ['--', 'node', PERMISSION, '--allow-fs-read=*', '--no-warnings', `--title=${'x'.repeat(100)}`, 'a.js'],
  ['--no-stop', 'parent.js'],
]) {
  test(`under tsbug ${launch[0]}, a process with --permission runs, and is reported`, async () => {
    const parent = `require('node:child_process').fork('a.js', { execArgv: ['${PERMISSION}', '--allow-fs-read=*', '--no-warnings'] });`;
    const { stdout, stderr, status } = await new Project({ 'a.js': PROGRAM, 'parent.js': parent }).tsbug([
      '--batch',
      ...launch,
    ]);
    assert.match(stderr, /^\*\*\* Cannot follow ".*a\.js": --permission forbids a debugger\..*\n$/);
    assert.deepEqual([stdout, status], ['[1,null,null]\n', 0]);
  });
}
