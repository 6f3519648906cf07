// During a stop the keys are the prompt's, whatever else reads the terminal.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { onLinux, stopsIn, TSBUG } from '../support/project';
import { onTerminal, projectWith } from './support';

const CHILD = `
  const word = 'one';
  require('tsbug').byebug();
  let count = 1;
  count++;
  count++;
  console.log('counted', count);`;

/** It starts the child, keeps every key that it gets, and ends at a full stop. */
const parent = (start: string, isRaw: boolean) => `
  process.stdin.setRawMode(${isRaw}).on('data', (keys) => {
    require('node:fs').appendFileSync('keys', keys);
    if (keys.includes('.')) process.exit();
  });
  ${start}.on('exit', () => console.log('child ended'));`;

const FORK = "require('node:child_process').fork('child.js')";
const WORKER = "new (require('node:worker_threads').Worker)('./child.js')";
// With -m, the shell runs the command as a job, and would take the terminal back if that were suspended.
const asJob = (command: string) => `set -m; stty -g; ${command}; stty -g`;

const PARENTS = {
  'a parent in raw mode': parent(FORK, true),
  'a parent that reads lines': parent(FORK, false),
  "a worker's main thread": parent(WORKER, true),
};

for (const [name, source] of Object.entries(PARENTS)) {
  for (const launcher of ['', `node ${TSBUG} -- `]) {
    test(`${name} gets no key of the prompt's, and the others afterwards, ${launcher ? 'under tsbug' : 'after a bare byebug()'}`, async () => {
      const project = projectWith({ 'parent.js': source, 'child.js': CHILD });
      const { terminal, prompt, send } = onTerminal(project, asJob(`${launcher}node parent.js`));
      assert.deepEqual(stopsIn(await prompt()), ['child.js:3']);
      for (const key of 'p word\r') terminal.type(key);
      await terminal.waitFor("'one'");
      await prompt();
      terminal.type('next\rnext\r');
      await terminal.waitFor('=> 5:');
      await prompt();
      assert.equal(await send('p count'), '2');
      terminal.type('continue\r');
      await terminal.waitFor('child ended');
      assert.equal(existsSync(project.path('keys')), false);
      terminal.type('.\r');
      await terminal.exited;
      assert.match(readFileSync(project.path('keys'), 'utf8'), /^\.\s?$/);
      const modes = terminal.text.match(/(\w+:){20,}\w+/g);
      assert.deepEqual(modes, [modes?.[0], modes?.[0]]);
    });
  }
}

const BLOCKING = { 'watch.sh': 'node child.js & read -r line; echo "read $line"; wait', 'child.js': CHILD };
const withProc = onLinux('only /proc shows who waits in a read');

test('a parent in a blocking read is suspended during a bare byebug()', withProc, async () => {
  const { terminal, prompt, send } = onTerminal(projectWith(BLOCKING), asJob("sh -c 'sh watch.sh; true'"));
  await prompt();
  assert.equal(await send('p word'), "'one'");
  terminal.type('continue\r');
  await terminal.waitFor('counted 3');
  terminal.type('later\r');
  await terminal.waitFor('read later');
});

test('one that cannot be suspended is reported', withProc, async () => {
  const { prompt, terminal } = onTerminal(projectWith(BLOCKING), asJob('sh watch.sh'));
  assert.match(await prompt(), /Another process reads this terminal.*tsbug -- COMMAND/);
  terminal.hangUp();
});

test("the parent's modes come back when the stopped process is killed", async () => {
  const project = projectWith({ 'parent.js': parent(FORK, true), 'child.js': CHILD });
  const { terminal, prompt, send } = onTerminal(project, asJob('node parent.js'));
  await prompt();
  process.kill(Number(await send('p process.pid')), 'SIGKILL');
  await terminal.waitFor('child ended');
  terminal.type('.');
  await terminal.waitFor(/(\w+:){20,}/);
});
