// `tsbug mcp`, through the protocol's own client.
import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import type { Reply } from '../../src/mcp/reply';
import { SHOP } from '../dap/editor';
import { isAlive, Project, TSBUG } from '../support/project';

async function connect(project: Project, t: TestContext) {
  const client = new Client({ name: 'test', version: '1' });
  const env = Object.fromEntries(Object.entries(project.env()).filter(([, value]) => value !== undefined));
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [TSBUG, 'mcp'],
    cwd: project.folder,
    env,
  });
  await client.connect(transport);
  t.after(() => client.close());
  // With the list, the client checks each reply against its schema.
  const { tools } = await client.listTools();
  const call = async (name: string, args: object = {}) => {
    const { content, structuredContent, isError } = await client.callTool({ name, arguments: { ...args } });
    return { ...(structuredContent as Reply), isError, words: (content[0] as { text: string }).text };
  };
  const start = (args: string | string[], wait = 50) => call('start', { args, wait });
  return { client, tools, call, start, send: (command: string, wait = 50) => call('command', { command, wait }) };
}

test('four tools, which teach the ways that need no stepping', async (t) => {
  const { tools } = await connect(new Project(), t);
  assert.deepEqual(
    tools.map(({ name }) => name),
    ['start', 'command', 'interrupt', 'end'],
  );
  for (const word of ['--failures', 'log ', 'watch '])
    assert.ok(
      tools.some(({ description }) => description?.includes(word)),
      word,
    );
});

test('a reply has the stop, a listing, the locals and the new output, as data and as text', async (t) => {
  const { start, send } = await connect(new Project(SHOP), t);
  const first = await start(['--no-stop', '-e', 'break prices.ts:6', '-e', 'log main.ts:6 item.name', 'main.ts']);
  assert.deepEqual(first.stop, {
    ...{ reason: 'breakpoint', text: 'Stopped by breakpoint 1 at prices.ts:6' },
    ...{ thread: 1, file: 'prices.ts', line: 6, function: 'costOf' },
  });
  assert.deepEqual(first.locals, [
    { name: 'item', value: "{ name: 'tea', price: 1 }" },
    { name: 'taxed', value: '2' },
  ]);
  assert.equal(first.output, "main.ts:6: 'tea'");
  assert.match(first.listing!, /^=> 6: {3}return taxed;$/m);
  for (const part of [first.listing!, first.output, 'taxed = 2', 'prices.ts:6 in costOf'])
    assert.ok(first.words.includes(part), part);
  const printed = await send('p taxed * RATE');
  assert.deepEqual([printed.words, printed.locals], ['4\n\nStill stopped at prices.ts:6 in costOf.', first.locals]);
  const caller = await send('up');
  assert.deepEqual([caller.stop?.function, caller.locals?.[1]], ['total', { name: 'sum', value: '0' }]);
  assert.match((await send('list prices.ts:1-2')).result!, /^\[1, 2\] in prices.ts\n.*interface.*\n.*RATE/);
  assert.match((await send('down; delete 1; finish; next')).result!, /Return value is: 2/);
  const last = await send('continue');
  assert.deepEqual(
    [last.state, last.exitStatus, last.output],
    ['ended', 0, "main.ts:6: 'jam'\nmain.ts:6: 'rye'\n12 2"],
  );
  await send('break main.ts:8');
  assert.equal((await send('restart; continue')).state, 'ended');
});

test('a failing test gives its locals with no breakpoint, and the session outlives the command', async (t) => {
  const spec =
    'require("node:test")("adds", () => {\n  const sum = 1 + 1;\n  require("node:assert").equal(sum, 3);\n});';
  const { call, send } = await connect(new Project({ 'app/sum.test.js': spec }), t);
  const { stop, locals } = await call('start', { args: '--failures -- node --test', cwd: 'app', wait: 50 });
  assert.deepEqual([stop?.reason, stop?.file, locals], ['failure', 'sum.test.js', [{ name: 'sum', value: '2' }]]);
  assert.match(stop!.text!, /^Test failed: adds\nAssertionError/);
  assert.equal((await send('continue')).exitStatus, 1);
  assert.equal((await send('break sum.test.js:2; restart')).stop?.line, 2);
});

test('a call that would wait long says so, and can be followed up or interrupted', async (t) => {
  const spin =
    'const { existsSync } = require("node:fs");\nwhile (!existsSync("go"));\ndebugger;\nfor (let n = 0; ; ) n++;';
  const project = new Project({ 'spin.js': spin });
  const { call, start, send } = await connect(project, t);
  await start(['spin.js']);
  const running = await send('continue', 0);
  assert.deepEqual([running.state, running.isError], ['running', false]);
  assert.match(running.words, /still running/);
  assert.match((await send('next')).error!, /was not run/);
  project.write('go', '');
  assert.equal((await send('')).stop?.line, 3);
  assert.match((await send('p (() => { for (;;); })()', 0.3)).next!, /command is still running/);
  assert.match((await call('interrupt')).error!, /cancelled/);
  assert.equal((await send('continue', 0.1)).state, 'running');
  const { stop } = await call('interrupt');
  assert.deepEqual([stop?.reason, stop?.line], ['interrupt', 4]);
});

test('a reply is bounded, however much there is to tell', async (t) => {
  const names = Array.from({ length: 300 }, (_, index) => `v${index} = '${'😀'.repeat(400)}'`);
  const flood = `for (let n = 1; n <= 50000; n++) console.log('line', n);\nconst ${names.join(', ')};\nprocess.stdout.write('', () => { debugger; });\ndebugger;`;
  const { start, send } = await connect(new Project({ 'flood.js': flood }), t);
  const first = await start('--no-stop flood.js');
  assert.match(first.output!, /^line 1\n[^]*characters left out/);
  assert.equal(first.locals?.at(-1)?.value, '275 more: see "var local"');
  for (const reply of [first, await send('pp Array(1e4).fill(v1)'), await send('throw new Error(v1.repeat(999))')])
    assert.ok(reply.words.length < 20_000 && reply.words.isWellFormed(), `${reply.words.length}`);
});

test('what goes wrong is an error with its cause, and the server lives on', async (t) => {
  const { call, start, send } = await connect(new Project(SHOP), t);
  const failures = [
    [() => send('next'), /Call "start" first/],
    [() => start(['none.ts']), /^Cannot run none.ts: no such file/],
    [() => start('--failure main.ts'), /Did you mean "--failures"/],
    [() => start('"main.ts'), /quote is not closed/],
    [() => call('start', { args: ['main.ts'], cwd: 'nowhere' }), /as "cwd"/],
    [() => start('main.ts').then(() => send('p nothing')), /nothing is not defined/],
    [() => send('p nothing; continue'), /not defined\nSo this was not run: continue$/],
    [() => send('watch globalThis.x; delete 1'), /use "unwatch 1"/],
    [() => send('unwatch 1; edit'), /edit is for people/],
  ] as const;
  for (const [fail, cause] of failures) {
    const { isError, error } = await fail();
    assert.ok(isError);
    assert.match(error!, cause);
  }
  assert.match((await start('--help')).result!, /^Usage:/);
  assert.equal((await send('next')).stop?.line, 2);
});

test('end, a new start and a client that goes all end the program', async (t) => {
  const { client, call, start, send } = await connect(new Project({ 'main.js': 'setInterval(() => {}, 1000);' }), t);
  for (const leave of [() => call('end'), () => start('main.js'), () => client.close()]) {
    await start('main.js');
    const pid = Number((await send('process.pid')).result);
    await send('continue', 0);
    assert.ok(isAlive(pid));
    await leave();
    assert.ok(!isAlive(pid));
  }
});
