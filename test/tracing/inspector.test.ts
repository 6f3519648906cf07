import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { attachTo, logOf, projectWith, waitForStderr } from '../debuglog/programs';

function start(keys, code) {
  const project = projectWith({ 'app.js': `require('tsbug/tracing');\n${code}` });
  const env = { TRACE: keys, DEBUG_PREFERENCE: 'inspector' };
  return project.start(process.execPath, ['--inspect-port=0', 'app.js'], env);
}

/** As a terminal does for Ctrl-C. The program leads a process group of its own. */
const pressCtrlC = ({ child }) => process.kill(-child.pid, 'SIGINT');

for (const [key, where, expected] of [
  ['debug', 'an uncaught throw', [3]],
  ['firstaid', 'every throw', [2, 3]],
]) {
  test(`${key} waits for DevTools, and pauses there at ${where}`, async () => {
    const started = start(
      key,
      `try { throw new Error('caught'); } catch {}\nsetImmediate(() => { throw new Error('fatal'); });`,
    );
    await waitForStderr(started, /waiting for DevTools/);
    const { client, next } = await attachTo(started);
    const lines = [];
    for (let pause = await next(); pause; pause = await next()) {
      lines.push(pause.line);
      await client.send('Debugger.resume');
    }
    assert.deepEqual([lines, (await started.ended).status], [expected, 1]);
  });
}

test('trap pauses a busy loop until DevTools attaches and lets it go on', async () => {
  const started = start('trap', `console.log('busy');\nwhile (!globalThis.isDone);\nconsole.log('done');`);
  await Promise.all([waitForStderr(started, /Ctrl-C pauses/), started.waitFor(/busy/)]);
  pressCtrlC(started);
  await waitForStderr(started, /paused/);
  const { client, next } = await attachTo(started);
  assert.ok((await next()).callFrames.some(({ location }) => [1, 2].includes(location.lineNumber)));
  await client.send('Runtime.evaluate', { expression: 'isDone = true' });
  await client.send('Debugger.resume');
  assert.equal(await next(), undefined);
  const { stdout, status } = await started.ended;
  assert.deepEqual([stdout, status], ['busy\ndone\n', 0]);
});

test('a second Ctrl-C ends the program, and trap keeps none alive', async () => {
  const started = start('trap', 'for (;;);');
  await waitForStderr(started, /Ctrl-C pauses/);
  pressCtrlC(started);
  await waitForStderr(started, /paused/);
  pressCtrlC(started);
  assert.equal((await started.ended).signal, 'SIGTERM');
  assert.equal((await start('trap', '').ended).status, 0);
});

test('a port that is taken gives way to a free one, and the debug log can still evaluate', async (t) => {
  const server = createServer().listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  const project = projectWith({
    'app.js': `const { trace } = require('tsbug/debuglog'); require('tsbug/tracing'); const a = 1; trace('a');`,
  });
  const env = { TRACE: 'trap', DEBUG_PREFERENCE: 'Inspector' };
  const { stderr } = await project.node([`--inspect-port=${server.address().port}`, 'app.js'], { env });
  assert.match(stderr, /address already in use\nDebugger listening on ws:\/\/127\.0\.0\.1:/);
  assert.deepEqual(logOf(project), ['a == 1']);
});
