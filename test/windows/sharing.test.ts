// What others can reach on Windows: the console's keys, and a named pipe.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { test } from 'node:test';
import { connectTo, listenAt } from '../../src/support/platform/channels';
import { Project, TSBUG } from '../support/project';
import { Console } from './console';

test('a watcher gets no key of the prompt, and gets its own keys afterwards', async (t) => {
  const project = new Project({
    'watcher.js': `
      process.stdin.setRawMode(true).on('data', (key) => {
        console.log('watcher got', String(key));
        if (String(key) === 'x') process.exit(0);
      });
      require('child_process').spawn(process.execPath, ['job.js']).on('exit', () => setTimeout(console.log, 300, 'waiting'));`,
    'job.js': 'const n = 6;\ndebugger;\n',
  });
  const terminal = new Console(project, t, [TSBUG, '--', 'node', 'watcher.js']);
  await terminal.shows(/\(byebug\)$/);
  await terminal.type('p n * 7 + 0 * 123456789\r', /^42\n\(byebug\)$/m);
  await terminal.type('continue\r', /^waiting/m);
  const [screen] = await terminal.type('x', /^[^]*\[status 0\]/);
  assert.deepEqual(screen.match(/watcher got.*/g), ['watcher got x']);
});

test('a channel serves only a client that has read its private file', async (t) => {
  const address = new Project().path('channel');
  let served = 0;
  t.after(await listenAt(address, (socket) => socket.end(`served ${++served}`)));
  const { pipe, passwords } = JSON.parse(readFileSync(address, 'utf8'));

  let heard = '';
  const stranger = connect(pipe).on('data', (bytes) => (heard += bytes));
  stranger.write('x'.repeat(passwords[0].length));
  await once(stranger, 'close');
  assert.equal(heard, '');

  const own = (await connectTo(address))!;
  assert.equal(String(await once(own, 'data')), 'served 1');
  own.destroy();
});

test('a client refuses a pipe that somebody else has taken over', async (t) => {
  const address = new Project().path('channel');
  const stop = await listenAt(address, () => assert.fail('It has stopped listening.'));
  const card = JSON.parse(readFileSync(address, 'utf8'));
  stop();
  const pipe = `${card.pipe}-taken`;
  const squatter = createServer((socket) => socket.on('error', () => {}).pipe(socket)).listen(pipe);
  t.after(() => squatter.close());
  await once(squatter, 'listening');
  writeFileSync(address, JSON.stringify({ ...card, pipe }));
  assert.equal(await connectTo(address), undefined);
});
