// A step that keeps the user waiting says why.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, stopsIn } from '../support/project';

const PROMPT = /\(byebug\) /;

async function stepFrom(line: number, program: string, command: string) {
  const project = new Project({ 'main.js': program });
  const terminal = project.terminal(['--no-stop', '-e', `tbreak main.js:${line}`, 'main.js']);
  await terminal.waitFor(PROMPT);
  terminal.type(`${command}\r`);
  return { project, terminal };
}

for (const command of ['next', 'step']) {
  test(`${command} off the end of a callback says that it waits, and still ends in the next code that runs`, async () => {
    const program = `
      process.stdin.once('data', () => {
        console.log('typed');
      });
      setImmediate(() => {
        globalThis.isOver = true;
      });`;
    const { project, terminal } = await stepFrom(5, program, command);
    await terminal.waitFor('(The step has left your code, and ends when any of that runs again. Ctrl-C');
    terminal.type('go\r');
    assert.deepEqual(stopsIn(project.relative(await terminal.waitFor(PROMPT))), ['main.js:2']);
    terminal.type('quit!\r');
    await terminal.exited;
  });
}

test('next over a loop on one line says that the loop is running, and Ctrl-C stops inside it', async () => {
  const program = 'let i = 0;\nwhile (i >= 0) i++;\nconsole.log(i);';
  const { project, terminal } = await stepFrom(1, program, 'next 2');
  await terminal.waitFor('(A loop on one line is a single step, and this one is still running. Ctrl-C');
  terminal.type('\x03');
  assert.match(project.relative(await terminal.waitFor(PROMPT)), /Interrupted at main\.js:2\n/);
  terminal.type('quit!\r');
  await terminal.exited;
});

test('a step over a call that is slow, or over an await, has no such hint', async () => {
  const project = new Project({
    'main.mjs': `
      const slow = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4500);
      slow();
      await new Promise((resolve) => setTimeout(resolve, 4500));
      console.log('over');`,
  });
  const { stops, stdout, stderr } = await project.debug('main.mjs', ['next', 'next', 'next', 'quit!']);
  assert.deepEqual(stops, ['main.mjs:1', 'main.mjs:2', 'main.mjs:3', 'main.mjs:4']);
  assert.doesNotMatch(stdout + stderr, /Ctrl-C/);
});
