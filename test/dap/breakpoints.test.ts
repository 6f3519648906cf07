import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { Project } from '../support/project';
import { Editor, SHOP } from './editor';

test("the protocol's own sequence reaches a breakpoint in TypeScript", async (t) => {
  const editor = new Editor(new Project(SHOP), t);
  editor.defaultTimeout = 60_000;
  const path = editor.project.path('prices.ts');
  await editor.hitBreakpoint({ program: editor.project.path('main.ts') }, { path, line: 4 });
  assert.deepEqual((await editor.event('stopped')).hitBreakpointIds, [1]);
});

test('a breakpoint moves to code, binds with an event, and says why if it cannot be set', async (t) => {
  const editor = new Editor(new Project({ ...SHOP, 'unused.ts': 'console.log(1);' }), t);
  await editor.begin({ program: 'main.ts' }, async () => {
    const [moved, past, broken] = await editor.lines('prices.ts', 5, 99, { line: 4, condition: 'item.' });
    assert.deepEqual([moved.verified, moved.line], [true, 6]);
    assert.deepEqual([past.verified, past.reason, broken.verified], [false, 'failed', false]);
    assert.match(past.message!, /only 7 lines/);
    assert.match(broken.message!, /^The condition does not parse/);
    await editor.lines('unused.ts', 1);
  });
  assert.equal(await editor.stopped(), 'breakpoint prices.ts:6');
  const { breakpoint } = await editor.event('breakpoint');
  assert.deepEqual([breakpoint.id, breakpoint.verified, breakpoint.line], [1, true, 6]);
  await editor.lines('prices.ts');
  assert.equal(await editor.finish(), 0);
  const unbound = (await editor.event('breakpoint')).breakpoint;
  assert.deepEqual([unbound.verified, unbound.message], [false, 'It never bound: unused.ts was not loaded.']);
  assert.equal(editor.output(), '12 2\n');
});

test('conditions, hit counts and columns', async (t) => {
  const program = 'const seen = [];\nfor (let i = 1; i <= 9; i++) {\n  seen.push(i); seen.push(-i);\n}\n';
  const stopsWith = async (breakpoint: object, expression = 'i') => {
    const editor = new Editor(new Project({ 'loop.js': program }), t);
    await editor.begin({ program: 'loop.js' }, () => editor.lines('loop.js', { line: 3, ...breakpoint }));
    const values: string[] = [];
    while (await editor.stopped().catch(() => false)) {
      values.push(await editor.value(expression));
      // An editor sends all of a file's breakpoints again when one changes. That must not start the count again.
      await editor.lines('loop.js', { line: 3, ...breakpoint }, 1);
      await editor.ask('continue', { threadId: 1 });
    }
    return values.join();
  };
  assert.equal(await stopsWith({ hitCondition: '3' }), '3');
  assert.equal(await stopsWith({ hitCondition: '% 4' }), '4,8');
  assert.equal(await stopsWith({ hitCondition: '>=3', condition: 'i % 2 === 1' }), '5,7,9');
  assert.equal(await stopsWith({ hitCondition: '< 3', column: 17 }, 'seen.length'), '1,3');
  assert.equal(await stopsWith({ hitCondition: 'often' }), '');
});

test('a logpoint prints its message in order with the output, whenever it was set, and its text stays text', async (t) => {
  const files = { 'log.js': 'debugger;\nfor (const user of [{ name: "ann" }, null]) {\n  console.log("pass");\n}\n' };
  const logMessage = '`${1}` "{user.name}" is { {a: user} } {not code} }';
  const lines = (name: string, user: string) => `\`$1\` "${name}" is { a: ${user} } {not code} }\npass\n`;
  const expected =
    lines('ann', "{ name: 'ann' }") + lines("TypeError: Cannot read properties of null (reading 'name')", 'null');
  for (const way of ['early', 'late', 'counted']) {
    const editor = new Editor(new Project(files), t);
    const set = () => editor.lines('log.js', { line: 3, logMessage, hitCondition: way === 'counted' ? '>0' : '' });
    await editor.begin({ program: 'log.js' }, way === 'early' ? set : undefined);
    assert.equal(await editor.stopped(), 'breakpoint log.js:1');
    await set();
    await editor.finish();
    assert.equal(editor.output(), expected, way);
    assert.equal((await editor.event('output')).line, 3);
  }
});

test('a function breakpoint binds when its file loads, and in each function of that name', async (t) => {
  const twin = 'exports.load = function load() {\n  return 1;\n};';
  const main = 'const a = require("./a"), b = require("./b");\ndebugger;\na.load();\nb.load();\nrequire("./c").late();';
  const late = 'exports.late = function late() {\n  return 2;\n};';
  const editor = new Editor(new Project({ 'main.js': main, 'a.js': twin, 'b.js': twin, 'c.js': late }), t);
  await editor.runTo('main.js');
  const names = ['load', 'late', '1 2 3'].map((name) => ({ name }));
  const { breakpoints } = await editor.ask('setFunctionBreakpoints', { breakpoints: names });
  assert.deepEqual(
    breakpoints.map(({ reason }) => reason),
    [undefined, 'pending', 'failed'],
  );
  for (const file of ['a', 'b', 'c']) assert.equal(await editor.move('continue'), `function breakpoint ${file}.js:2`);
  const { breakpoint } = await editor.event('breakpoint', (body) => body.breakpoint.id === breakpoints[1].id);
  assert.deepEqual([breakpoint.verified, breakpoint.source.name, breakpoint.line], [true, 'c.js', 2]);
});

test('a data breakpoint stops after each change, and goes with its call', async (t) => {
  const editor = new Editor(new Project(SHOP), t);
  await editor.runTo('main.ts', 5);
  await editor.lines('main.ts');
  const scope = await editor.scope();
  await editor.children(scope);
  const { dataId, description } = await editor.ask('dataBreakpointInfo', { ...scope, name: 'sum' });
  assert.equal(description, 'sum');
  const wanted = [{ dataId }, { dataId, accessType: 'read' }, { dataId: 'old' }];
  const { breakpoints } = await editor.ask('setDataBreakpoints', { breakpoints: wanted });
  assert.deepEqual(
    breakpoints.map(({ verified }) => verified),
    [true, false, false],
  );
  for (const sum of ['2', '6', '12']) {
    assert.match(await editor.move('continue'), /^data breakpoint/);
    assert.equal(await editor.value('sum'), sum);
  }
  assert.match(editor.output(), /sum changed from 6 to 12\nChanged by main.ts:6/);
  await editor.finish();
  assert.equal(
    (await editor.event('breakpoint', ({ reason }) => reason === 'removed')).breakpoint.id,
    breakpoints[0].id,
  );
});

test('a breakpoint that is set and removed while the program runs', async (t) => {
  const editor = new Editor(
    new Project({ 'tick.js': 'let n = 0;\nsetInterval(() => {\n  console.log(++n);\n}, 5);' }),
    t,
  );
  await editor.begin({ program: 'tick.js' });
  await editor.event('output');
  await editor.lines('tick.js', 3);
  assert.equal(await editor.stopped(), 'breakpoint tick.js:3');
  const passes = Number(await editor.value('n'));
  await editor.lines('tick.js');
  await editor.ask('continue', { threadId: 1 });
  await editor.event('output', ({ output }) => output.includes(`${passes + 3}\n`));
});

test('an editor that counts from 0, names files by URI, and has the project through a symlink', async (t) => {
  const project = new Project({ 'real/main.ts': SHOP['main.ts'], 'real/prices.ts': SHOP['prices.ts'] });
  symlinkSync('real', project.path('link'));
  const editor = new Editor(project, t);
  const uri = (name: string) => pathToFileURL(project.path(`link/${name}`)).href;
  const set = () => editor.ask('setBreakpoints', { source: { path: uri('prices.ts') }, breakpoints: [{ line: 3 }] });
  await editor.begin({ program: 'link/main.ts' }, set, {
    linesStartAt1: false,
    columnsStartAt1: false,
    pathFormat: 'uri',
  });
  assert.equal(await editor.stopped(), 'breakpoint prices.ts:3');
  assert.deepEqual([editor.frames[0].column, editor.frames[1].source?.path], [2, uri('main.ts')]);
});
