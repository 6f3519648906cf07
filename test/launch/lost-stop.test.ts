// A thread or a process that ends while it is stopped gives one line, whatever the debugger is doing.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

const WORKER_ENDED = '*** The worker thread worker.js ended while it was stopped.\n';
const WORKERS = {
  'main.js': `
    const worker = new (require('worker_threads').Worker)('./worker.js');
    const alive = setInterval(() => {}, 1000);
    process.on('SIGUSR2', () => worker.terminate() && console.log('terminated'));
    worker.on('message', () => worker.terminate());
    worker.on('exit', (code) => {
      debugger;
      clearInterval(alive);
    });`,
  'worker.js': `
    const { parentPort } = require('worker_threads');
    function doom() { parentPort.postMessage(0); for (;;); }
    const z = 1;
    debugger;
    doom();`,
};

test('a worker that is terminated at its prompt gives one line, and its parent goes on', async () => {
  const session = new Project(WORKERS).session(['--no-stop', 'main.js']);
  await session.prompt();
  process.kill(Number(await session.send('p process.pid')), 'SIGUSR2');
  await session.prompt();
  assert.equal(await session.send('p code'), '1');
  const { stderr, status, stops } = await session.end();
  assert.deepEqual({ stderr, status, stops }, { stderr: WORKER_ENDED, status: 0, stops: ['worker.js:4', 'main.js:6'] });
});

for (const command of ['p doom()', 'p process.exit(1)', 'display doom()']) {
  test(`a worker that ends during "${command}" gives one line`, async () => {
    const { stderr, replies } = await new Project(WORKERS).debug(['--no-stop', 'main.js'], [command, 'p code']);
    assert.deepEqual([stderr, replies[1]], [WORKER_ENDED, '1']);
  });
}

for (const command of ['p z', 'where', 'next', 'continue']) {
  test(`"${command}" straight after a worker's end gives the same line`, async () => {
    const session = new Project(WORKERS).session(['--no-stop', 'main.js']);
    await session.prompt();
    process.kill(Number(await session.send('p process.pid')), 'SIGUSR2');
    await session.waitFor(/terminated\n/);
    session.child.stdin.write(`${command}\n`);
    await session.waitFor(/=> 6:/);
    const { stderr, status } = await session.end();
    // On a busy machine the line comes first, and the command goes to the parent's stop.
    assert.deepEqual([stderr.replace('*** ReferenceError: z is not defined\n', ''), status], [WORKER_ENDED, 0]);
  });
}

const EXITS = { 'main.js': 'process.on("exit", () => console.log("bye"));\ndebugger;\nconsole.log("after");' };

test('process.exit() at the prompt ends the program with one line', async () => {
  const project = new Project(EXITS);
  const typed = await project.debug(['--no-stop', 'main.js'], ['p process.exit(3)']);
  assert.deepEqual([typed.replies[0], typed.stderr, typed.status], ['bye\nThe program exited with status 3.', '', 3]);
  for (const way of [
    ['--no-stop', 'main.js'],
    ['--json', '--no-stop', 'main.js'],
    ['--', 'node', 'main.js'],
  ]) {
    const { stderr, status } = await project.tsbug(['--batch', '-e', 'p process.exit(3)', ...way]);
    assert.deepEqual([stderr, status], ['*** The program exited with status 3 while it was stopped.\n', 3]);
  }
});

test('a child that is killed at its prompt is named, and its parent goes on', async () => {
  const project = new Project({
    'main.js': `
      require('child_process').fork('child.js').on('exit', (code, signal) => {
        debugger;
      });`,
    'child.js': 'debugger;\nconsole.log("after");',
  });
  const session = project.session(['--', 'node', 'main.js']);
  await session.prompt();
  const pid = Number(await session.send('p process.pid'));
  process.kill(pid, 'SIGKILL');
  await session.prompt();
  assert.equal(await session.send('p signal'), "'SIGKILL'");
  const { stderr, status } = await session.end();
  assert.match(
    stderr,
    new RegExp(String.raw`^\*\*\* Process ${pid} \(.*child\.js\) ended while it was stopped\..*\n$`),
  );
  assert.equal(status, 0);
});
