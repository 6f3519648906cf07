import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { isAlive, Project } from '../support/project';
import { startTerminal } from '../support/terminal';
import { Editor, SHOP } from './editor';

const SHOW =
  'const { A, B, C, HOME } = process.env;\nconsole.log(JSON.stringify([process.argv.slice(2), process.cwd(), A, B, C, HOME]));';
const FAMILY = `
  const child = require('node:child_process').spawn('sleep', ['600']);
  console.log(process.pid, child.pid);
  debugger;
`;

/** Nothing tells of the end of a process that is not our child, so this asks until it has gone. */
async function untilGone(pids: number[]) {
  for (const deadline = Date.now() + 30_000; pids.some(isAlive);) assert.ok(Date.now() < deadline, 'A process is left');
}

test('args, cwd, env and an envFile as Windows saves it', async (t) => {
  const envFile = Buffer.from('\ufeffA=from file\r\nB="two words"\r\n', 'utf16le');
  const editor = new Editor(new Project({ 'app/show.js': SHOW, 'app/.env': envFile }), t);
  const env = { A: 'from env', C: 3, HOME: null };
  await editor.begin({ program: 'show.js', cwd: 'app', args: ['a b', '$HOME;'], env, envFile: '.env' });
  assert.equal(await editor.exited(), 0);
  assert.deepEqual(JSON.parse(editor.output()), [['a b', '$HOME;'], 'app', 'from env', 'two words', '3', null]);
});

test('stopOnEntry, with the program alone and under a runtime of its own', async (t) => {
  for (const runtime of [{}, { runtimeExecutable: 'tsx' }, { runtimeArgs: ['--import', 'tsx'] }]) {
    const editor = new Editor(new Project(SHOP).link('tsx', '.bin/tsx'), t);
    await editor.begin({ program: 'main.ts', stopOnEntry: true, ...runtime });
    assert.equal(await editor.stopped(), 'entry main.ts:1');
    assert.equal(await editor.finish(), 0);
  }
});

test('breakpoints may come before the launch, and noDebug passes them', async (t) => {
  for (const noDebug of [false, true]) {
    const editor = new Editor(new Project(SHOP), t);
    await editor.ask('initialize', { adapterID: 'tsbug' });
    await editor.lines('main.ts', 8);
    await editor.ask('configurationDone');
    await editor.ask('launch', { program: 'main.ts', noDebug });
    if (!noDebug) assert.equal(await editor.stopped(), 'breakpoint main.ts:8');
    assert.equal(await (noDebug ? editor.exited() : editor.finish()), 0);
  }
});

test('a wrong configuration is refused with its cause, and the next one works', async (t) => {
  const editor = new Editor(new Project(SHOP), t);
  const refusals = [
    [{}, /needs a "program"/],
    [{ program: 'none.ts' }, /^Cannot run none.ts: no such file/],
    [{ program: 'main.ts', cwd: 'nowhere' }, /^Cannot use nowhere as "cwd"/],
    [{ program: 'main.ts', envFile: 'none.env' }, /^Cannot read none.env: no such file/],
    [{ program: 'main.ts', args: [{}] }, /^"args" is wrong. Expected a list of strings/],
    [{ program: 'main.ts', env: { A: 'x\0y' } }, /^"env.A" is wrong/],
    [{ program: 'main.ts', console: 'tty' }, /^"console" is wrong/],
    [{ runtimeExecutable: 'no-such-tool' }, /^Cannot run no-such-tool: no such command/],
  ] as const;
  for (const [fields, cause] of refusals) assert.match(await editor.refusal('launch', fields), cause);
  assert.match(await editor.refusal('attach', { processId: 'some' }), /Cannot attach/);
  assert.equal(await editor.runTo('main.ts', 8), 'breakpoint main.ts:8');
  assert.match(await editor.refusal('launch', { program: 'main.ts' }), /has a program already/);
});

test('attach by process and by port, and the program runs on afterwards', async (t) => {
  const server =
    'let n = 0;\nprocess.stdin.on("data", () => {\n  console.log("got", ++n);\n});\nconsole.log("port", require("node:inspector").url());';
  for (const byPort of [false, true]) {
    const project = new Project({ 'server.js': server });
    const program = project.start(process.execPath, [
      byPort ? '--inspect=127.0.0.1:0' : '--inspect-port=0',
      'server.js',
    ]);
    const port = /:(\d+)\//.exec(await program.waitFor(/port .*\n/))?.[1];
    const editor = new Editor(project, t);
    await editor.begin(
      byPort ? { port: Number(port) } : { processId: `${program.child.pid}` },
      () => editor.lines('server.js', 3),
      {},
      'attach',
    );
    await editor.event('breakpoint', ({ breakpoint }) => breakpoint.verified);
    await editor.ask('setExceptionBreakpoints', { filters: [] });
    program.child.stdin.write('x');
    assert.equal(await editor.stopped(), 'breakpoint server.js:3');
    assert.equal(await editor.value('n = 41', 'repl'), '41');
    await editor.ask('disconnect');
    await program.waitFor(/got 42/);
    program.child.stdin.end();
    assert.equal((await program.ended).status, 0);
    if (byPort)
      assert.match(
        await new Editor(project, t).refusal('attach', { port: Number(port) }),
        /^Cannot attach to 127.0.0.1/,
      );
  }
});

test("a program in the editor's terminal has its keyboard, and goes with the session", async (t) => {
  const ask = `
    console.log('name?', process.pid, process.stdout.isTTY, process.env.GREETING);
    process.stdin.once('data', (name: Buffer) => {
      console.log('hello', String(name));
    });`;
  const editor = new Editor(new Project({ 'ask.ts': ask }), t);
  const opened = editor.answerRunInTerminal();
  const fields = { program: 'ask.ts', console: 'integratedTerminal', env: { GREETING: 'hi' } };
  await editor.begin(fields, () => editor.lines('ask.ts', 3), { supportsRunInTerminalRequest: true });
  const { args, cwd, kind } = await opened;
  assert.equal(kind, 'integrated');
  const terminal = startTerminal(args[0], args.slice(1), { cwd, env: editor.project.env() });
  const [pid] = /\d+(?= true hi)/.exec(await terminal.waitFor(/name\? .*hi/))!;
  terminal.type('ann\r');
  assert.equal(await editor.stopped(), 'breakpoint ask.ts:3');
  assert.equal(await editor.value('`${name}`'), "'ann\\n'");
  editor.adapter.child.kill('SIGKILL');
  await untilGone([Number(pid)]);
});

test('terminate lets the program clean up, also from a stop', async (t) => {
  const program =
    'process.on("SIGTERM", () => { console.log("bye"); process.exit(3); });\nsetInterval(() => {}, 1000);\ndebugger;\ndebugger;';
  const editor = new Editor(new Project({ 'main.js': program }), t);
  await editor.runTo('main.js');
  await editor.ask('terminate');
  assert.deepEqual([await editor.exited(), editor.output()], [3, 'bye\n']);
});

test('however the editor goes, no process is left', async (t) => {
  const ways = [
    (editor: Editor) => editor.ask('disconnect'),
    (editor: Editor) => editor.adapter.child.stdin.end(),
    (editor: Editor) => editor.adapter.child.kill('SIGTERM'),
    (editor: Editor) => editor.adapter.child.kill('SIGKILL'),
  ];
  for (const leave of ways) {
    const editor = new Editor(new Project({ 'main.js': FAMILY }), t);
    await editor.runTo('main.js');
    const pids = editor.output().trim().split(' ').map(Number);
    assert.deepEqual(pids.map(isAlive), [true, true]);
    await leave(editor);
    await editor.adapter.ended;
    await untilGone(pids);
  }
});

test('a program that is killed during a stop ends the session', async (t) => {
  const editor = new Editor(new Project({ 'main.js': 'debugger;' }), t);
  await editor.runTo('main.js');
  process.kill(Number(await editor.value('process.pid')), 'SIGKILL');
  assert.equal(await editor.exited(), 137);
  assert.equal(editor.output(), 'The program was killed by SIGKILL.\n');
});

test('output that looks like the protocol, or is no text, stays output', async (t) => {
  const fake = 'Content-Length: 2\r\n\r\n{}';
  const program = `const { writeSync } = require('node:fs');
    writeSync(1, ${JSON.stringify(fake)}); writeSync(1, Buffer.from([0xff, 0, 0xe2, 0x82])); writeSync(1, Buffer.from([0xac]));
    console.error(require('node:fs').readFileSync(0).length, '\\x1b[1m' + 'é'.repeat(300_000));`;
  const editor = new Editor(new Project({ 'main.js': program }), t);
  await editor.begin({ program: 'main.js' });
  assert.equal(await editor.exited(), 0);
  assert.equal(editor.output('stdout'), `${fake}\ufffd\0€`);
  assert.equal(editor.output('stderr'), `0 ${'é'.repeat(300_000)}\n`);
});

test('malformed messages, unknown requests and stale references get an error, and the adapter lives on', async (t) => {
  const editor = new Editor(new Project(SHOP), t);
  await editor.runTo('main.ts', 6);
  const { child, output } = editor.adapter;
  const framed = (text: string) => `Content-Length: ${text.length}\r\n\r\n${text}`;
  const malformed = [
    [framed('{"seq":'), /is not JSON/],
    [framed('null'), /needs the \\"type/],
    [framed('{"type":"request","seq":900}'), /"request_seq":900.*needs a whole number/],
    ['Content-Length: many\r\n\r\n{}', /has no Content-Length/],
    ['Content-Length: 99999999999\r\n\r\n{}', /at most 16777216 bytes/],
    ['x'.repeat(5000), /has no header/],
  ] as const;
  for (const [text, cause] of malformed) {
    const seen = output.stdout.length;
    child.stdin.write(text);
    while (!cause.test(output.stdout.slice(seen))) await once(child.stdout, 'data');
    assert.equal(await editor.value('sum'), '0');
  }
  assert.match(await editor.refusal('constructor'), /does not know the request "constructor"/);
  assert.match(await editor.refusal('scopes', { frameId: 'top' }), /^"frameId" is wrong/);
  assert.match(await editor.refusal('next', { threadId: 7 }), /There is no thread 7/);
  const [frame, scope] = [editor.frames[0], await editor.scope()];
  const { item } = await editor.children(scope);
  await editor.move('continue');
  for (const [command, args] of [
    ['scopes', { frameId: frame.id }],
    ['variables', scope],
    ['variables', item],
  ] as const)
    assert.match(await editor.refusal(command, args), /belongs to a stop that is over/);
  assert.equal(await editor.value('sum'), '2');
});

test('a file that is named as a server is debugged as before, and a flag still reaches the server', async (t) => {
  const project = new Project({ dap: 'console.log("dap file");', 'mcp.ts': 'console.log("mcp file");' });
  for (const word of ['dap', 'mcp'])
    assert.match((await project.debug(word, ['continue'])).replies[0], new RegExp(`^${word} file`));
  assert.ok((await new Editor(project, t, '--dap').ask('initialize', { adapterID: 'tsbug' })).supportsStepBack);
  const { status, stderr } = await new Project().tsbug(['dap', 'app.ts']);
  assert.deepEqual([status, stderr], [2, '*** "tsbug dap" takes no other arguments: its client says what to debug.\n']);
});
