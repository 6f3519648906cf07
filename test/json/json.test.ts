// tsbug --json, driven over pipes as an editor or a script would drive it.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import type { DebuggerEvent } from '../../src/entries/index';
import { Project, TSBUG } from '../support/project';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a client looks into whatever event it gets
type Event = DebuggerEvent & Record<string, any>;

const SHOP = `
  interface User { name: string }
  function greet(user: User): string {
    const text = 'hi ' + user.name;
    console.log(text);
    return text;
  }
  greet({ name: 'ann' });
  greet({ name: 'bo' });`;

/** Fails unless every line is JSON. */
function eventsIn(project: Project, stdout: string): Event[] {
  assert.match(stdout, /(^|\n)$/);
  return project
    .relative(stdout)
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

function client(project: Project, args: string[], env?: Record<string, string>) {
  const { child, waitFor, ended } = project.start(process.execPath, [TSBUG, '--json', ...args], env);
  const until = async (types: string) => eventsIn(project, await waitFor(new RegExp(`^{"type":"(${types})".*\n`, 'm')));
  /** The events up to the end of the command. */
  const send = (command: string) => (child.stdin.write(`${command}\n`), until('result|error'));
  const reply = async (command: string) => (await send(command)).at(-1)!;
  const end = () => (child.stdin.end(), ended);
  return { child, until, send, reply, end };
}

async function batch(project: Project, args: string[]) {
  const run = await project.tsbug(['--json', '--batch', ...args]);
  return { ...run, events: eventsIn(project, run.stdout) };
}

const typesOf = (events: Event[]) => events.map(({ type }) => type);
const outputOf = (events: Event[], stream: string) =>
  events.flatMap((event) => (event.stream === stream ? event.text : [])).join('');

describe('--json', { concurrency: 2 }, () => {
  test('each command ends with one result or error, after the events that it caused', async () => {
    const project = new Project({ 'app.ts': SHOP, commands: 'display user\nfrobnicate 1\nwhere\n' });
    const { until, send, reply, end } = client(project, ['app.ts'], { FORCE_COLOR: '1' });
    const place = { file: 'app.ts', line: 7, column: 1, function: '<top level>' };
    const empty = { displays: [], text: '', breakpoints: [], watchpoints: [], commands: [] };
    assert.deepEqual(await until('stop'), [{ type: 'stop', reason: 'entry', ...place, ...empty }]);
    assert.equal((await reply('break 5')).data.id, 1);
    assert.deepEqual(typesOf(await send('source commands')), ['warning', 'result']);
    const [output, stop, result] = await send('continue');
    assert.deepEqual(output, { type: 'output', stream: 'stdout', text: 'hi ann\n' });
    assert.deepEqual([stop.reason, stop.line, stop.function, stop.breakpoints], ['breakpoint', 5, 'greet', [1]]);
    assert.deepEqual(stop.displays, [{ id: 1, expression: 'user', text: "{ name: 'ann' }" }]);
    assert.deepEqual(result, { type: 'result', command: 'continue', text: '' });

    assert.deepEqual((await reply('var args')).data, [{ name: 'user', value: "{ name: 'ann' }" }]);
    const frames = (await reply('where')).data.map((frame: Event) => [frame.function, frame.line, frame.selected]);
    assert.deepEqual(frames, [
      ['greet', 5, true],
      ['<top level>', 7, false],
    ]);
    const [{ file, line, hits, enabled }] = (await reply('info breakpoints')).data;
    assert.deepEqual([file, line, hits, enabled], ['app.ts', 5, 1, true]);
    assert.deepEqual(await send('p nope'), [
      { type: 'error', command: 'p nope', message: 'ReferenceError: nope is not defined' },
    ]);
    for (const command of [
      'list',
      'help',
      'pp user',
      'up',
      'repl',
      'edit',
      'undisplay',
      '',
      '# nothing',
      'break 99',
      'show',
    ])
      assert.equal((await send(command)).length, 1, command);
    assert.deepEqual(typesOf(await send('restart')), ['stop', 'result']);
    assert.deepEqual(typesOf(await send('quit')), ['exit', 'result']);
    const { stdout, status } = await end();
    assert.equal(status, 0);
    assert.ok(!stdout.includes('\x1b') && !stdout.includes('\\u001b'));
  });

  test('a stop names the commands that on will run, and tells of watchpoints and replays', async () => {
    const project = new Project({ 'app.ts': SHOP });
    const { until, send, reply, end } = client(project, ['app.ts']);
    for (const command of ['record on', 'tbreak 3', 'on 1 p user.name']) await send(command);
    assert.deepEqual((await send('continue'))[0].commands, ['p user.name']);
    assert.deepEqual(await until('result'), [{ type: 'result', command: 'p user.name', text: "'ann'" }]);
    assert.equal((await reply('watch text')).data.value, 'undefined');
    const [changed] = await send('continue');
    const change = { id: 1, expression: 'text', from: 'undefined', to: "'hi ann'", file: 'app.ts', line: 3 };
    assert.deepEqual([changed.reason, changed.line, changed.watchpoints], ['watchpoint', 4, [change]]);
    const [past] = await send('step back');
    assert.deepEqual([past.reason, past.line], ['replay', 3]);
    assert.deepEqual(typesOf(await send('continue')), ['output', 'watch', 'output', 'exit', 'result']);
    await end();
  });

  test('log, trace and the output keep their order, also where there is much output', async () => {
    const project = new Project({
      'main.cjs': `
        for (let i = 0; i < 3; i++) {
          console.log(String(i).repeat(i === 1 ? 600_000 : 1));
        }`,
    });
    const { events } = await batch(project, ['--no-stop', '--trace', '-e', 'log 2 i', 'main.cjs']);
    const marks = events.map((event) => (event.type === 'output' ? event.text : `<${event.type}${event.line ?? ''}>`));
    const pass = (text: string) => `<trace1><trace2><log2>${text}\n`;
    assert.equal(
      marks.join('').replace(/1{9,}/g, (ones) => `${ones.length} ones`),
      `<result>${['0', '600000 ones', '2'].map(pass).join('')}<trace1><exit>`,
    );
  });

  test('bytes that are no UTF-8 become replacement characters, and the rest of the output stays whole', async () => {
    const project = new Project({
      'main.cjs': `
        const { writeSync } = require('node:fs');
        for (const byte of Buffer.from('é€')) writeSync(1, Buffer.of(byte));
        writeSync(1, Buffer.of(0xff, 0x41, 0));
        writeSync(2, Buffer.of(0x42, 0xe2));`,
    });
    const { events } = await batch(project, ['--no-stop', 'main.cjs']);
    assert.deepEqual([outputOf(events, 'stdout'), outputOf(events, 'stderr')], ['é€\ufffdA\0', 'B\ufffd']);
    assert.deepEqual(events.at(-1), { type: 'exit', status: 0 });
  });

  test('a crash is a stop, and its status is the exit status', async () => {
    const project = new Project({ 'main.cjs': 'const user = null;\nuser.name;\n' });
    const { events, status } = await batch(project, ['--no-stop', '-e', 'p user', 'main.cjs']);
    assert.deepEqual(typesOf(events), ['stop', 'result', 'exit']);
    assert.deepEqual([events[0].reason, events[0].line, events[1].text, status], ['crash', 2, 'null', 1]);
    assert.match(events[0].text, /^Uncaught TypeError/);
  });

  test('trouble at the start leaves nothing but JSON on stdout', async () => {
    const project = new Project({
      'bad.cjs': 'let let;\n',
      'good.cjs': '1;\n',
      '.byebugrc': 'set nonsense\ndisplay 1\n',
    });
    const [missing, broken, good] = await Promise.all(
      ['none.cjs', 'bad.cjs', 'good.cjs'].map((file) => batch(project, [file])),
    );
    assert.deepEqual([missing.events, missing.status], [[], 2]);
    assert.match(missing.stderr, /no such file/);
    assert.deepEqual([typesOf(broken.events), broken.status], [['warning', 'warning', 'exit'], 1]);
    assert.match(broken.events[1].message, /^bad\.cjs:1: SyntaxError/);
    assert.deepEqual(typesOf(good.events), ['warning', 'stop', 'exit']);
    assert.match(good.events[0].message, /\.byebugrc:1: /);
  });

  test('SIGINT pauses the running program, and so ends the command', async () => {
    const project = new Project({ 'main.cjs': "console.log('running');\nfor (let i = 0; ; ) i++;\n" });
    const { child, until, send, end } = client(project, ['main.cjs']);
    child.stdin.write('continue\n');
    await until('output');
    child.kill('SIGINT');
    const [stop, result] = await until('result');
    assert.deepEqual([stop.reason, result.command], ['interrupt', 'continue']);
    await send('quit');
    assert.equal((await end()).status, 0);
  });
});

describe('--batch', { concurrency: 2 }, () => {
  test('one line probes a program, with no edit to it', async () => {
    const project = new Project({ 'app.ts': SHOP });
    const run = project.transcript(
      await project.tsbug(['--batch', '-e', 'log app.ts:4 user', '-e', 'continue', 'app.ts']),
    );
    assert.match(run.stdout, /\napp\.ts:4: { name: 'ann' }\nhi ann\napp\.ts:4: { name: 'bo' }\nhi bo\n/);
    assert.deepEqual([run.stderr, run.status], ['', 0]);
  });

  test('on runs its commands at each hit, in order with the output', async () => {
    const project = new Project({ 'app.ts': SHOP });
    const commands = ['set noautolist', 'break 5', 'on 1 p text.length', 'on 1 continue'].flatMap((text) => [
      '-e',
      text,
    ]);
    const run = project.transcript(await project.tsbug(['--batch', '--no-stop', ...commands, 'app.ts']));
    const hit = 'Stopped by breakpoint 1 at app.ts:5\nAt app.ts:5';
    assert.ok(run.stdout.includes(`hi ann\n${hit}\n6\nhi bo\n${hit}\n5\n`), run.stdout);
  });

  test('return replaces the value at finish 0', async () => {
    const project = new Project({ 'main.cjs': 'function f() {\n  return 1;\n}\nconsole.log(f());\n' });
    const run = await project.tsbug(['--batch', '-e', 'step; finish 0; return 41 + 1', 'main.cjs']);
    assert.match(run.stdout, /^42$/m);
  });
});
