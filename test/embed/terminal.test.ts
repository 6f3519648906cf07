// byebug() on the controlling terminal.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import connect from 'chrome-remote-interface';
import { stopsIn, TSBUG } from '../support/project';
import { onTerminal, projectWith } from './support';

const SIMPLE = `
  const { byebug } = require('tsbug');
  const word = 'one';
  byebug();
  console.log('word', word);`;

test('it prompts although stdin and stdout are pipes, leaves both to the program, and restores the terminal', async () => {
  const project = projectWith({ 'main.js': `${SIMPLE}\n  process.stdin.pipe(process.stdout);` });
  const { terminal, prompt, send, finish } = onTerminal(
    project,
    'stty -g; echo piped | node main.js 2>&1 | cat > out; stty -g',
  );
  assert.deepEqual(stopsIn(await prompt()), ['main.js:4']);
  terminal.type('p (() => { for (;;); })()\r\x03');
  await terminal.waitFor('cancelled');
  await prompt();
  assert.equal(await send('p word'), "'one'");
  assert.equal(await finish('continue'), 0);
  assert.equal(readFileSync(project.path('out'), 'utf8'), 'word one\npiped\n');
  const lines = terminal.text.trim().split('\n');
  assert.equal(lines.at(-1), lines[0]);
});

test('under npm run, quit asks and ends the program', async () => {
  const project = projectWith({
    'main.js': SIMPLE,
    'package.json': JSON.stringify({ scripts: { go: 'node main.js' } }),
  });
  const { terminal, prompt, finish } = onTerminal(project, 'npm run --no-update-notifier go');
  await prompt();
  terminal.type('quit\r');
  await terminal.waitFor('Really quit?');
  assert.equal(await finish('y'), 0);
  assert.doesNotMatch(terminal.text, /word one|ebugger/);
});

test('under node --watch, an edit during a stop brings the next run to the prompt', async () => {
  const project = projectWith({ 'main.js': SIMPLE });
  const { terminal, prompt, send } = onTerminal(project, 'exec node --watch main.js');
  await prompt();
  writeFileSync(project.path('main.js'), SIMPLE.replace('one', 'two'));
  await terminal.waitFor("'two'");
  await prompt();
  assert.equal(await send('p word'), "'two'");
  terminal.type('continue\r');
  await terminal.waitFor(/word two\n[^]*Completed/);
  terminal.type('\x03');
  await terminal.exited;
});

test('with CI set it does not wait at a terminal, unless TSBUG=on', async () => {
  const project = projectWith({ 'main.js': SIMPLE });
  const { terminal, prompt, finish } = onTerminal(project, 'node main.js; TSBUG=on node main.js', {
    env: { CI: 'true' },
  });
  assert.match(await prompt(), /^\*\*\* byebug\(\) was ignored: CI is set.*\nword one\n\[1, 4\]/);
  assert.equal(await finish('continue'), 0);
  assert.match(terminal.text, /word one\n$/);
});

test('forked children take turns at the terminal, and a step keeps it', async () => {
  const project = projectWith({
    'main.js': `
      if (!process.send) for (const who of ['a', 'b']) require('child_process').fork(__filename, [who]);
      else {
        const who = process.argv[2];
        require('tsbug').byebug();
        const loud = who.toUpperCase();
        console.log('done', loud);
      }`,
  });
  const { terminal, prompt, send, finish } = onTerminal(project, 'node main.js');
  await prompt();
  const first = await send('p who');
  assert.deepEqual(stopsIn(await send('next')), ['main.js:6']);
  assert.equal(await send('p loud'), first.toUpperCase());
  assert.deepEqual(stopsIn(await send('continue')), ['main.js:5']);
  assert.deepEqual([first, await send('p who')].sort(), ["'a'", "'b'"]);
  assert.equal(await finish('continue'), 0);
  assert.equal(terminal.text.match(/done [AB]$/gm)?.length, 2);
});

test('in an Express handler, other requests wait and are then served', async () => {
  const project = projectWith(
    {
      'main.mjs': `
        import express from 'express';
        import { byebug } from 'tsbug';
        const app = express();
        app.get('/:id', async (request, response) => {
          let name = 'user ' + request.params.id;
          byebug({ if: request.params.id === '7' });
          await new Promise((resolve) => setTimeout(resolve, 20));
          response.send(name);
        });
        const server = app.listen(0, '127.0.0.1', () => console.log('port', server.address().port));`,
    },
    'express',
  );
  const { terminal, prompt, send } = onTerminal(project, 'exec node main.mjs');
  const port = /port (\d+)/.exec(await terminal.waitFor(/port \d+\n/))![1];
  const get = async (id: number) => (await fetch(`http://127.0.0.1:${port}/${id}`)).text();
  const replies = [get(1), get(7)];
  await prompt();
  replies.push(get(2), get(3));
  assert.deepEqual(stopsIn(await send('next')), ['main.mjs:8']);
  assert.equal(await send('name += "!"'), "'user 7!'");
  terminal.type('continue\r');
  assert.deepEqual(await Promise.all(replies), ['user 1', 'user 7!', 'user 2', 'user 3']);
  terminal.type('\x03');
  assert.equal((await terminal.exited).signal, 2);
});

test('with an editor attached it stops there, and with only the port open it does not', async () => {
  const project = projectWith({
    'main.js': `process.stdin.once('data', () => { require('tsbug').byebug(); process.exit(); });`,
  });
  const start = () => project.start(process.execPath, ['--inspect=127.0.0.1:0', 'main.js']);
  const [attended, alone] = [start(), start()];
  while (!attended.output.stderr.includes('\n')) await once(attended.child.stderr, 'data');
  const client = await connect({ target: /ws:\S+/.exec(attended.output.stderr)![0], local: true });
  await client.Debugger.enable();
  const paused = client.Debugger.paused();
  for (const { child } of [attended, alone]) child.stdin.write('go');
  assert.ok((await paused).callFrames.length > 1);
  await client.close();
  assert.doesNotMatch((await attended.ended).stderr, /byebug/);
  assert.match((await alone.ended).stderr, /byebug\(\) was ignored/);
});

const KEYED = `
  const { trace } = require('tsbug/tracing');
  process.on('SIGINT', () => process.exit(9));
  function risky(n) { throw new Error('oops ' + n); }
  try { risky(1); } catch {}
  const state = { isBusy: true };
  if (trace('trap')) for (let round = 1; round <= 2; round++) {
    for (let spins = 0; state.isBusy; spins++) if (spins === 0) console.log('spinning', round); else process.hrtime();
    state.isBusy = true;
  }
  risky(2);`;

for (const [way, command] of [
  ['plain node', 'exec node main.js'],
  ['the tsbug command', `exec node ${TSBUG} --no-stop --quit main.js`],
]) {
  test(`the tracing keys debug, firstaid and trap open the prompt under ${way}`, async () => {
    const project = projectWith({ 'main.js': KEYED });
    const [debug, firstaid, trap] = ['debug', 'firstaid', 'trap'].map((TRACE) =>
      onTerminal(project, command, { env: { TRACE } }),
    );
    assert.match(await debug.prompt(), /Uncaught Error: oops 2\n[^]*post-mortem/);
    assert.equal(await debug.send('p n'), '2');
    assert.equal(await debug.finish('continue'), 1);

    assert.match(await firstaid.prompt(), /Catchpoint all at main.js:3: Error: oops 1/);
    assert.equal(await firstaid.finish('continue!'), 1);

    for (const round of [1, 2]) {
      await trap.terminal.waitFor(`spinning ${round}\n`);
      trap.terminal.type('\x03');
      assert.match(await trap.prompt(), /Interrupted at main.js:7/);
      await trap.send('state.isBusy = false');
      trap.terminal.type('continue\r');
    }
    assert.match(await trap.prompt(), /Uncaught Error: oops 2/);
    assert.equal(await trap.finish('continue'), 1);
  });
}
