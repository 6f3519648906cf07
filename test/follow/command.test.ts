// tsbug follows the processes and workers that a program starts.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { onTerminal, projectWith } from '../embed/support';
import { isAlive, stopsIn, TSBUG } from '../support/project';

const PORTRAIT = `
  const { PWD, SHLVL, _, ...env } = process.env;
  console.log(JSON.stringify([process.argv, process.execArgv, Object.entries(env).sort(), globalThis.preloaded]));
  console.log(Object.keys(require.cache), Reflect.ownKeys(globalThis).length, process.eventNames());`;

for (const NODE_OPTIONS of [undefined, '--require ./setup.js --no-deprecation']) {
  test(`processes that never stop run as without tsbug, with NODE_OPTIONS ${NODE_OPTIONS ?? 'unset'}`, async () => {
    const project = projectWith({
      'setup.js': 'globalThis.preloaded = true;',
      'child.js': `${PORTRAIT}\n  console.error('to stderr');\n  process.exitCode = 3;`,
      'broken.js': 'const = 1;',
      'main.js': `${PORTRAIT}
  const { spawnSync, fork } = require('child_process');
  const run = (...args) => spawnSync(process.execPath, args, { encoding: 'utf8' });
  const { stdout, stderr, status } = run('child.js');
  console.log(stdout, stderr, status, /SyntaxError/.test(run('broken.js').stderr), run('-p', '1 + 1').stdout);
  fork('child.js', { env: { ONLY: 'this' } }).on('exit', (code) => process.exit(code + 1));`,
    });
    const command = ['sh', '-c', 'node main.js; exit $?'];
    const options = { env: { NODE_OPTIONS } };
    const [plain, followed] = await Promise.all([
      project.run(command[0], command.slice(1), options),
      project.tsbug(['--', ...command], options),
    ]);
    assert.equal(plain.status, 4);
    assert.deepEqual(followed, plain);
  });
}

const FAMILY = {
  'work.js': `
    module.exports = function work(who) {
      const unused = who + '!';
      return () => {
        return who;
      };
    };`,
  'child.js': "require('./work')(process.argv[2])();",
  'worker.js': "require('./work')(require('worker_threads').workerData)();",
  'main.js': `
    const { execSync, fork } = require('child_process');
    const { once } = require('events');
    const { Worker } = require('worker_threads');
    (async () => {
      execSync('node child.js shell');
      await once(fork('child.js', ['fork'], { env: {} }), 'exit');
      for (const [workerData, options] of Object.entries({ plain: {}, execArgv: { execArgv: [] }, env: { env: {} } }))
        await once(new Worker('./worker.js', { workerData, ...options }), 'exit');
      process.exitCode = 6;
    })();`,
  'package.json': JSON.stringify({ scripts: { go: 'node main.js' } }),
};

for (const args of [
  ['--no-stop', '--quit', 'main.js'],
  ['--', 'npm', 'run', '--silent', '--no-update-notifier', 'go'],
]) {
  test(`a breakpoint stops in every child and worker of tsbug ${args.join(' ')}`, async () => {
    const project = projectWith({ ...FAMILY, '.byebugrc': 'break work.js:4' });
    const run = await project.debug(args, Array(5).fill('p unused; continue'));
    const values = run.replies.map((reply) => reply.split('\n')[0]);
    assert.deepEqual(values, ["'shell!'", "'fork!'", "'plain!'", "'execArgv!'", "'env!'"]);
    assert.match(run.opening, /^Thread \d: child.js shell\nStopped by breakpoint 1 at work.js:4\n/);
    assert.deepEqual([run.stderr, run.status], ['', 6]);
  });
}

test('stops wait their turn, a step keeps the prompt, and thread lists and switches', async () => {
  const project = projectWith({
    'child.js': `
      const who = process.argv[2];
      debugger;
      setTimeout(() => {
        console.log('done', who);
      }, 1);`,
    'main.js': `
      for (const who of ['a', 'b']) require('child_process').fork('child.js', [who]);
      globalThis.role = 'parent';`,
  });
  const session = project.session(['--', 'node', 'main.js']);
  await session.prompt();
  const first = await session.send('p who');
  while ((await session.send('thread list')).match(/stopped at child.js:2/g)?.length !== 2);
  assert.match(await session.send('thread'), /^ +1 {2}main.js \(process \d+\), running\n/);
  const own = Number(/^--> (\d)/.exec(await session.send('thread current'))![1]);
  assert.deepEqual(stopsIn(await session.send('next')), ['child.js:3']);
  assert.equal(await session.send('p who'), first);
  assert.match(await session.send(`thread switch ${5 - own}`), /^Thread \d: child.js [ab]\n[^]*=> 2/);
  assert.notEqual(await session.send('p who'), first);
  assert.match(await session.send('thread switch 1'), /The program is idle/);
  assert.equal(await session.send('p role'), "'parent'");
  await session.send('thread switch 9');
  assert.deepEqual(stopsIn(await session.send('continue')), ['child.js:2']);
  assert.deepEqual(stopsIn(await session.send('continue')), ['child.js:3']);
  const { stdout, stderr, status } = await session.end();
  assert.equal(stdout.match(/done [ab]$/gm)?.length, 2);
  assert.deepEqual([stderr, status], ['*** There is no thread 9. "thread list" shows them.\n', 0]);
});

test("a child's crash opens its post-mortem, and its parent then sees it fail", async () => {
  const project = projectWith({
    'child.js': 'function f(n) {\n  throw new Error("no");\n}\nf(3);',
    'main.js': "require('child_process').fork('child.js').on('exit', (code) => console.log('child gave', code));",
  });
  const run = await project.debug(['--', 'node', 'main.js'], ['p n', 'continue']);
  assert.match(run.opening, /Uncaught Error: no\n/);
  assert.deepEqual([run.replies, run.stderr, run.status], [['3', 'child gave 1'], '', 0]);
});

test('byebug() finds the debugger although a script has replaced NODE_OPTIONS', async () => {
  const project = projectWith({
    'main.js': "const n = 4;\nrequire('tsbug').byebug();\nconsole.log(n);",
    'run.sh': 'NODE_OPTIONS=--no-warnings node main.js',
  });
  const run = await project.debug(['--', 'sh', 'run.sh'], ['p n * 2', 'continue']);
  // If it is slow to start, it is reported first.
  assert.deepEqual([run.replies, run.stderr.replace(/.*Cannot follow.*\n/, ''), run.status], [['8', '4'], '', 0]);
});

test('kill ends one child, quit ends them all, and detach lets them finish', async () => {
  const project = projectWith({
    'child.js': 'debugger;\nconsole.log("child ran");\ndebugger;',
    'main.js': `
      const start = () => require('child_process').fork('child.js');
      start().on('exit', (code, signal) => {
        console.log('first', signal ?? code);
        start().on('exit', () => (process.exitCode = 8));
      });`,
  });
  const [killed, ...detached] = await Promise.all([
    project.debug(['--', 'node', 'main.js'], ['kill TERM', 'p process.pid', 'quit!']),
    project.debug(['--', 'node', 'main.js'], ['log child.js:3 1', 'detach']),
    project.debug(['--no-stop', 'main.js'], ['log child.js:3 1', 'detach']),
  ]);
  assert.match(killed.replies[0], /^first SIGTERM\n/);
  assert.deepEqual([isAlive(Number(killed.replies[1])), killed.stderr, killed.status], [false, '', 0]);
  for (const { replies, stderr, status } of detached)
    assert.deepEqual([replies[1], stderr, status], ['child ran\nfirst 0\nchild ran', '', 8]);
});

test('on a terminal the command keeps its streams, and Ctrl-C stops in the busy child', async () => {
  const project = projectWith({
    'main.js': "console.log('tty', process.stdin.isTTY, process.stderr.isTTY);\nlet n = 0;\nwhile (n >= 0) n++;",
    'package.json': JSON.stringify({ scripts: { go: 'node main.js' } }),
  });
  const { terminal, prompt, send, finish } = onTerminal(
    project,
    `exec node ${TSBUG} -- npm run --silent --no-update-notifier go`,
  );
  await terminal.waitFor('tty true true\n');
  terminal.type('\x03');
  assert.match(await prompt(), /Interrupted at main.js:[123]/);
  await send('break 3');
  assert.equal(await finish('quit!'), 0);
});

test('a command that is missing, or an option that does not fit, is a wrong call', async () => {
  const project = projectWith({});
  const runs = await Promise.all(
    [
      ['--', 'no-such-tool'],
      ['--node', 'x', '--', 'true'],
      ['--', 'sh', '-c', 'exit 5'],
    ].map((args) => project.tsbug(args)),
  );
  assert.deepEqual(
    runs.map(({ stderr, status }) => [stderr, status]),
    [
      ['*** Cannot run no-such-tool: no such command.\n', 2],
      ['*** --node does not go with -- COMMAND.\n', 2],
      ['', 5],
    ],
  );
});
