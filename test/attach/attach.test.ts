// Attaching to programs that the tests have started. Each inspector gets a free port on loopback.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net';
import { test, type TestContext } from 'node:test';
import { buildSync } from 'esbuild';
import { listeningSockets } from '../../src/support/platform/processes/ports';
import { projectWith } from '../embed/support';
import { isAlive, type Project, stopsIn } from '../support/project';

// It says that it is idle once no function of its own is running, and that it is busy from inside the loop.
const SERVICE = `
  function handle(line) {
    const reply = line.toUpperCase();
    console.log('reply', reply, require('inspector').url() === undefined ? 'closed' : 'open');
  }
  require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
    if (line === 'load') require('./late.js');
    if (line === 'crash') throw new Error('boom');
    if (line === 'exit') process.exit(4);
    handle(line);
    setImmediate(console.log, 'idle');
  });
  const state = { isBusy: process.argv[2] === 'busy', spins: 0 };
  setImmediate(console.log, 'idle');
  while (state.isBusy) if (state.spins++ === 0) console.log('busy'); else process.hrtime();`;

const FILES = { 'service.js': SERVICE, 'late.js': 'const late = 1;\nconsole.log(late);' };

function startNode(context: TestContext, project: Project, args: string[], env = {}) {
  const started = project.start(process.execPath, args, env);
  context.after(() => started.child.kill('SIGKILL'));
  const told = async (expected: RegExp) => {
    while (!expected.test(started.output.stderr)) await once(started.child.stderr, 'data');
    return expected.exec(started.output.stderr)![1];
  };
  const ask = (line: string) => started.child.stdin.write(`${line}\n`);
  return {
    ...started,
    pid: String(started.child.pid),
    target: `pid:${started.child.pid}`,
    told,
    ask,
    url: () => told(/(ws:\S+)\n/),
  };
}

async function listen(context: TestContext, server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.after(() => server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Node may open the port once more, in the first turn of the event loop after the signal. So it must stay closed. */
async function untilClosed(service: ReturnType<typeof startNode>) {
  for (let closedFor = 0; closedFor < 5;) {
    service.ask('ping');
    closedFor = (await service.waitFor(/reply PING \w+\nidle/)).includes('PING closed') ? closedFor + 1 : 0;
  }
}

/** Stands for an SSH tunnel, which can be cut. */
async function tunnelTo(context: TestContext, url: string) {
  const sockets: Socket[] = [];
  const server = createServer((near) => {
    const far = connect(Number(new URL(url).port), '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.setNoDelay().on('error', () => socket.destroy()));
    near.pipe(far).pipe(near);
  });
  return { address: await listen(context, server), cut: () => sockets.forEach((socket) => socket.destroy()) };
}

test('by PID it stops a busy process, and leaves it running with no breakpoint and no inspector', async (context) => {
  const project = projectWith({ ...FILES, '.byebugrc': 'set listsize 4' });
  const service = startNode(context, project, ['--inspect-port=0', 'service.js', 'busy']);
  await service.waitFor(/busy/);
  // The stop can fall anywhere in the loop's line, so what ends the loop is a value that the loop only reads.
  const busy = await project.debug(
    ['attach', service.target],
    ['state.isBusy = false', 'break handle', 'restart', 'detach'],
  );
  assert.match(busy.opening, /^Interrupted at service.js:14\n\[11, 14\]/);
  assert.deepEqual([busy.stderr, busy.status], ['*** Only a program that tsbug has started can be restarted.\n', 0]);
  await untilClosed(service);

  const idle = project.session(['attach', service.target]);
  assert.match(await idle.prompt(), /^The program is idle/);
  await idle.send('break late.js:2');
  service.ask('load');
  assert.deepEqual(stopsIn(await idle.send('continue')), ['late.js:2']);
  const second = await project.debug(['attach', service.target], []);
  assert.deepEqual([second.stderr, second.status], ['*** Another tsbug is debugging this program already.\n', 1]);
  idle.child.stdin.write('quit\ny\n');
  assert.equal((await idle.ended).status, 0);
  await service.waitFor(/reply LOAD/);
  await untilClosed(service);
});

test("by port or URL it leaves the user's inspector open, signals nothing, and exits with the program", async (context) => {
  const project = projectWith(FILES);
  const service = startNode(context, project, ['--inspect=127.0.0.1:0', 'service.js']);
  const url = await service.url();
  await service.waitFor(/idle/);
  const byPort = await project.debug(['attach', new URL(url).host], ['p process.pid', 'kill TERM', 'break handle']);
  assert.equal(byPort.replies[0], service.pid);
  assert.deepEqual(
    [byPort.stderr, byPort.status],
    ['*** Only a program that was attached to by its PID can be sent a signal.\n', 0],
  );
  service.ask('one');
  await service.waitFor(/reply ONE open/);
  const byUrl = project.session(['attach', url]);
  await byUrl.prompt();
  service.ask('exit');
  byUrl.child.stdin.write('continue\n');
  const { stderr, status } = await byUrl.ended;
  assert.deepEqual([stderr, status, (await service.ended).status], ['', 4, 4]);
});

test('a program that waits under --inspect-brk stops on its first line', async (context) => {
  const project = projectWith({ 'main.mjs': 'const a = 1;\nconsole.log(a);' });
  const program = startNode(context, project, ['--inspect-brk=127.0.0.1:0', 'main.mjs']);
  const run = await project.debug(['attach', await program.url()], ['next', 'a', 'continue']);
  assert.deepEqual([run.stops, run.replies[1], run.stderr, run.status], [['main.mjs:1', 'main.mjs:2'], '1', '', 0]);
});

test("a remote program's source and map come over the protocol", async (context) => {
  const source = 'let spins: number = 0;\nconsole.log("ready");\nwhile (spins >= 0) {\n  spins += 1;\n}\n';
  const far = projectWith({ 'main.ts': source });
  buildSync({
    entryPoints: [far.path('main.ts')],
    outfile: far.path('main.js'),
    sourcemap: true,
    sourcesContent: false,
  });
  // Only the program can read these files now, as if they were on its own machine.
  far.write(
    'own-disk.js',
    `const fs = require('fs');
     const kept = new Map(['main.js.map', 'main.ts'].map((name) => [require('path').resolve(name), fs.readFileSync(name, 'utf8')]));
     const { readFileSync, statSync } = fs;
     fs.readFileSync = (path, ...rest) => kept.get(path) ?? readFileSync(path, ...rest);
     fs.statSync = (path, ...rest) => statSync(kept.has(path) ? __filename : path, ...rest);`,
  );
  const program = startNode(context, far, ['--inspect=127.0.0.1:0', '-r', './own-disk.js', 'main.js']);
  await program.waitFor(/ready/);
  for (const name of ['main.js', 'main.js.map', 'main.ts']) rmSync(far.path(name));
  const { address } = await tunnelTo(context, await program.url());
  const run = await projectWith({ 'main.ts': 'another file' }).debug(
    ['attach', address],
    ['break main.ts:4', 'continue', 'detach'],
  );
  assert.match(run.opening, /in .*main\.ts\n +1: let spins: number = 0;/);
  assert.match(run.replies[1], /^Stopped by breakpoint 1 at .*main\.ts:4\n/);
  assert.equal(run.stderr, '');
});

test('a connection that drops gives one line, and the program goes on, also from a post-mortem', async (context) => {
  const project = projectWith(FILES);
  const service = startNode(context, project, ['--inspect=127.0.0.1:0', 'service.js']);
  const tunnel = await tunnelTo(context, await service.url());
  await service.waitFor(/idle/);
  for (const [line, stop] of [
    ['one', /Stopped by breakpoint/],
    ['crash', /Uncaught Error: boom/],
  ] as const) {
    const session = project.session(['attach', tunnel.address]);
    await session.prompt();
    await session.send('break handle');
    service.ask(line);
    assert.match(await session.send('continue'), stop);
    tunnel.cut();
    const { stderr, status } = await session.ended;
    assert.deepEqual([stderr, status], ['*** The connection to the program was lost.\n', 1]);
    if (line === 'one') await service.waitFor(/reply ONE/);
  }
  assert.equal((await service.ended).status, 1);
});

test('workers are debugged, and one that is stopped goes on when the debugger is killed', async (context) => {
  const project = projectWith({
    'worker.js':
      "require('worker_threads').parentPort.on('message', (line) => {\n  console.log('worker got', line);\n});",
    'main.js': `
      const { Worker } = require('worker_threads');
      const workers = [new Worker('./worker.js').on('online', () => console.log('ready'))];
      require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
        if (line === 'new') workers.push(new Worker('./worker.js'));
        workers.at(-1).postMessage(line);
      });`,
  });
  const service = startNode(context, project, ['--inspect-port=0', 'main.js']);
  await service.waitFor(/ready/);
  const session = project.session(['attach', service.target]);
  await session.prompt();
  while (!(await session.send('thread list')).includes('worker in'));
  await session.send('break worker.js:2');
  // A worker is online before it has loaded its file.
  while ((await session.send('info breakpoints')).includes('pending'));
  for (const line of ['old', 'new']) {
    service.ask(line);
    assert.deepEqual(stopsIn(await session.send('continue')), ['worker.js:2']);
    assert.equal(await session.send('p line'), `'${line}'`);
  }
  session.child.kill('SIGKILL');
  await service.waitFor(/worker got new/);
  service.ask('again');
  await service.waitFor(/worker got again/);
  assert.deepEqual(listeningSockets(Number(service.pid)), []);
  assert.equal((await project.debug(['attach', service.target], ['detach'])).stderr, '');
  for (const line of ['last', 'new']) {
    service.ask(line);
    await service.waitFor(new RegExp(`worker got ${line}`));
  }
});

test('TSBUG=wait prints the command to run, opens no port, and stops there', async (context) => {
  const project = projectWith({
    'main.js': "for (const n of [1, 2]) {\n  require('tsbug').byebug();\n  console.log(n);\n}",
  });
  const program = startNode(context, project, ['main.js'], { TSBUG: 'wait' });
  const pid = await program.told(/run: tsbug attach (\d+)\n/);
  assert.deepEqual(listeningSockets(Number(pid)), []);
  const run = await project.debug(['attach', `pid:${pid}`], ['p n', 'detach']);
  assert.deepEqual([run.stops, run.replies[0], run.stderr, run.status], [['main.js:3'], '1', '', 0]);
  const { stdout, status } = await program.ended;
  assert.deepEqual([stdout, status], ['1\n2\n', 0]);
});

test('each bad target gives one line, and no other program is signalled', async (context) => {
  const project = projectWith({});
  const sleeper = project.start('sleep', ['600']);
  context.after(() => sleeper.child.kill());
  const gone = project.start('true', []);
  await gone.ended;
  const closing = createServer();
  const closed = await listen(context, closing);
  const web = await listen(
    context,
    createHttpServer((_request, response) => response.writeHead(404).end('no')),
  );
  const other = await listen(
    context,
    createServer((socket) =>
      socket
        .on('error', () => socket.destroy())
        .resume()
        .end('220 hello\r\n'),
    ),
  );
  const silent = await listen(
    context,
    createServer((socket) => socket.on('error', () => socket.destroy()).resume()),
  );
  closing.close();
  const cases: [string[], RegExp][] = [
    [[`pid:${gone.child.pid}`], /process \d+: there is no such process/],
    [[`pid:${sleeper.child.pid}`], /process \d+: it is sleep, not Node/],
    [[closed], /nothing listens there/],
    [[web], /that is not a Node inspector/],
    [[other], /that is not a Node inspector/],
    [[silent], /it does not answer/],
    [[`ws://${web}/id`], /no Node inspector has that URL/],
    [['a b'], /that is not a PID/],
    [[], /attach needs a PID/],
  ];
  await Promise.all(
    cases.map(async ([words, cause]) => {
      const { stdout, stderr, status } = await project.session(['attach', ...words]).ended;
      assert.match(stderr, /^\*\*\* .*\n$/);
      assert.match(stderr, cause);
      assert.deepEqual([stdout, status], ['', 2]);
    }),
  );
  assert.ok(isAlive(sleeper.child.pid!));
});
