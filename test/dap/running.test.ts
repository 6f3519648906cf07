import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';
import { Editor, SHOP } from './editor';

test('steps over, into a chosen call, out, and again from the start of a frame', async (t) => {
  const editor = new Editor(new Project(SHOP), t);
  await editor.runTo('main.ts', 4);
  await editor.lines('main.ts');
  assert.equal(await editor.move('next'), 'step main.ts:5');
  assert.equal(await editor.move('next'), 'step main.ts:6');
  const { targets } = await editor.ask('stepInTargets', { frameId: editor.frames[0].id });
  assert.deepEqual(
    targets.map(({ label }) => label),
    ['round(…)', 'costOf(…)', 'Math.max(…)'],
  );
  assert.equal(await editor.move('stepIn', { targetId: targets[1].id }), 'step prices.ts:4');
  assert.deepEqual(
    editor.frames.map(({ name, line }) => `${name}:${line}`),
    ['costOf:4', 'total:6', '<top level>:13'],
  );
  assert.equal(await editor.move('stepIn'), 'step prices.ts:6');
  assert.equal(await editor.move('restartFrame', { frameId: editor.frames[0].id }), 'restart prices.ts:4');
  assert.equal(await editor.move('stepOut'), 'step main.ts:6');
  assert.equal((await editor.values(await editor.scope())).$return, '2');
});

test('stepping back shows the earlier stops, with the values that they had', async (t) => {
  const editor = new Editor(new Project(SHOP), t);
  await editor.runTo('main.ts', 6);
  assert.match(await editor.refusal('stepBack', { threadId: 1 }), /nothing earlier.*"record": true/);
  assert.equal(await editor.stopped(), 'breakpoint main.ts:6');
  await editor.move('continue');
  await editor.move('stepIn');
  await editor.move('continue');
  assert.equal(await editor.move('stepBack'), 'step main.ts:11');
  // The caller's last stop was on this very line, but nothing says that it was in this call.
  assert.match(await editor.refusal('evaluate', { expression: 'sum', frameId: editor.frames[1].id }), /not recorded/);
  assert.equal(await editor.move('stepBack'), 'step main.ts:6');
  assert.deepEqual([await editor.value('sum'), await editor.value('item.name', 'hover')], ['2', "'jam'"]);
  const { item } = await editor.children(await editor.scope());
  assert.deepEqual(await editor.values(item), { name: "'jam'", price: '2' });
  assert.match(await editor.refusal('setVariable', { ...item, name: 'price', value: '1' }), /in the past/);
  assert.equal(await editor.move('next'), 'step main.ts:11');
  assert.equal(await editor.move('continue'), 'breakpoint main.ts:6');
  assert.equal(await editor.value('sum'), '6');
});

test('with "record", every line can be gone back to, and a reverse continue finds a breakpoint', async (t) => {
  const editor = new Editor(new Project(SHOP), t);
  await editor.begin({ program: 'main.ts', record: true }, () => editor.lines('main.ts', 8));
  await editor.stopped();
  await editor.lines('prices.ts', { line: 6, condition: 'taxed === 4' });
  assert.equal(await editor.move('reverseContinue'), 'step prices.ts:6');
  assert.deepEqual([await editor.value('item.name'), await editor.value('sum', 'watch', 1)], ["'jam'", '2']);
  assert.equal(await editor.move('stepBack'), 'step prices.ts:4');
});

test('a stack has its async callers and its skipped frames, and comes in pages', async (t) => {
  const files = {
    'node_modules/each/index.js': 'module.exports = function each(work) {\n  return work();\n};',
    'vendor/wrap.js': 'module.exports = function wrap(work) {\n  return work();\n};',
    'main.js': `
      const each = require('each'), wrap = require('./vendor/wrap');
      async function inner() {
        await null;
        wrap(() => each(function work() {
          return 1;
        }));
      }
      async function outer() {
        await inner();
      }
      outer();`,
  };
  const editor = new Editor(new Project(files), t);
  const skipFiles = ['<node_internals>/**', `${editor.project.folder}/vendor/**`];
  await editor.begin({ program: 'main.js', skipFiles }, () => editor.lines('main.js', 5));
  await editor.stopped();
  const shown = editor.frames.map(({ name, presentationHint }) => `${name} ${presentationHint}`);
  assert.deepEqual(shown.slice(0, 7), [
    ...['work normal', 'each subtle', '<anonymous> normal', 'wrap subtle', 'inner normal'],
    ...['await label', 'outer normal'],
  ]);
  const page = await editor.ask('stackTrace', { threadId: 1, startFrame: 1, levels: 2 });
  assert.deepEqual(page.stackFrames, editor.frames.slice(1, 3));
  assert.ok(page.totalFrames > 3);
  assert.deepEqual(await editor.values(await editor.scope('Local', 1)), { work: '[Function: work]' });
});

test('children and workers are threads, which stop in turn and can be paused', async (t) => {
  const files = {
    'main.js': `
      const worker = new (require('node:worker_threads').Worker)('./job.js', { argv: ['worker'] });
      worker.on('exit', () => require('node:child_process').fork('./job.js', ['child']));`,
    'job.js': 'const who = process.argv[2];\nconsole.log(who);',
  };
  const editor = new Editor(new Project(files), t);
  await editor.begin({ program: 'main.js' }, () => editor.lines('job.js', 2));
  await editor.stopped();
  const [worker] = editor.frames;
  assert.deepEqual([editor.threadId, await editor.value('who')], [2, "'worker'"]);
  const { threads } = await editor.ask('threads');
  assert.match(threads.map(({ name }) => name).join(), /^main.js \[\d+\],job.js \[worker in \d+\]$/);
  assert.match(await editor.refusal('stackTrace', { threadId: 1 }), /Thread 1 is running/);
  assert.equal(await editor.move('pause', { threadId: 1 }), 'pause None of your code is running');
  assert.equal(await editor.value('worker.threadId > 0'), 'true');
  assert.equal((await editor.ask('evaluate', { expression: 'who', frameId: worker.id })).result, "'worker'");
  assert.equal(await editor.move('continue', { threadId: 1 }), 'breakpoint job.js:2');
  await editor.move('continue');
  assert.deepEqual([editor.threadId, await editor.value('who')], [3, "'child'"]);
  await editor.finish();
  const news = editor.events.flatMap(({ event, body }) =>
    event === 'thread' ? `${body.threadId} ${body.reason}` : [],
  );
  assert.deepEqual(
    news.sort(),
    [1, 2, 3].flatMap((id) => [`${id} exited`, `${id} started`]),
  );
});

test('pause stops an endless loop, and restart runs the edited program with the same breakpoints', async (t) => {
  // The loop itself prints, as a pause may come before that call has returned.
  const program = 'const word = process.argv[2];\nfor (let n = 0; ; ) if (n++ === 0) console.log(word);';
  const editor = new Editor(new Project({ 'spin.js': program }), t);
  await editor.begin({ program: 'spin.js', args: ['first'] });
  await editor.event('output');
  assert.equal(await editor.move('pause'), 'pause spin.js:2');
  await editor.lines('spin.js', { line: 1, hitCondition: '1' });
  editor.project.write('spin.js', 'console.log(process.argv[2], "edited");\n');
  await editor.ask('restart');
  assert.equal(await editor.stopped(), 'breakpoint spin.js:1');
  await editor.ask('restart', { arguments: { program: editor.project.path('spin.js'), args: 'second' } });
  assert.equal(await editor.stopped(), 'breakpoint spin.js:1');
  await editor.finish();
  assert.equal(editor.output(), 'first\nsecond edited\n');
});

const THROWS = `
  function parse(text: string) {
    const length = text.length;
    try { JSON.parse(text); } catch (cause) { throw new RangeError('bad {text}', { cause }); }
  }
  try { null!.x; } catch {}
  parse('nonsense');
`;

test('a crash stops with its locals and its details, and ends as it would have', async (t) => {
  const editor = new Editor(new Project({ 'bad.ts': THROWS }), t);
  assert.equal(await editor.runTo('bad.ts'), 'exception bad.ts:3');
  const { exceptionId, breakMode, details } = await editor.ask('exceptionInfo', { threadId: 1 });
  assert.deepEqual([exceptionId, breakMode, details.message], ['RangeError', 'unhandled', 'bad {text}']);
  assert.equal(details.innerException[0].typeName, 'SyntaxError');
  assert.match(details.stackTrace, /^ +at parse \(bad.ts:3:/);
  const locals = await editor.values(await editor.scope());
  assert.deepEqual([locals.length, await editor.value('$error.message')], ['8', "'bad {text}'"]);
  assert.match(await editor.refusal('next', { threadId: 1 }), /no stepping on after a crash/);
  assert.equal(await editor.finish(), 1);
});

test('the filters choose which throws stop', async (t) => {
  const stopsWith = async (args: object) => {
    const editor = new Editor(new Project({ 'bad.ts': THROWS }), t);
    await editor.begin({ program: 'bad.ts' }, () => editor.ask('setExceptionBreakpoints', args));
    const errors: string[] = [];
    while (await editor.stopped().catch(() => false)) {
      errors.push((await editor.ask('exceptionInfo', { threadId: 1 })).exceptionId);
      await editor.ask('continue', { threadId: 1 });
    }
    return [...errors, await editor.exited()].join();
  };
  assert.equal(await stopsWith({ filters: [] }), '1');
  assert.equal(await stopsWith({ filters: ['all'] }), 'TypeError,SyntaxError,RangeError,1');
  assert.equal(
    await stopsWith({ filters: [], filterOptions: [{ filterId: 'all', condition: 'SyntaxError' }] }),
    'SyntaxError,1',
  );
});

test('a failing test stops where it threw, under a runner that the project has installed', async (t) => {
  const spec = 'it("adds", () => {\n  const sum = 1 + 1;\n  require("node:assert").equal(sum, 3);\n});';
  const editor = new Editor(new Project({ 'spec.js': spec }).link('.bin/mocha'), t);
  await editor.begin({ runtimeExecutable: 'mocha', args: ['spec.js'], failures: true });
  assert.equal(await editor.stopped(), 'exception spec.js:3');
  assert.match((await editor.ask('exceptionInfo', { threadId: 1 })).description, /^Test failed: adds\nAssertionError/);
  assert.equal(await editor.value('sum', 'hover'), '2');
  assert.equal(await editor.finish(), 1);
});
