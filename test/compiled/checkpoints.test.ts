import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { Project } from '../support/project';
import { bothWays } from './both-ways';

const LOOP = `
  const util = require('node:util');
  function isOdd(n) {
    try { if (n > 4) throw new Error('caught here'); } catch { n += 0; }
    return n % 2 === 1;
  }
  function run(count) {
    let sum = 0;
    for (let i = 0; i < count; i++) {
      sum += i;
      if (i === 6) debugger;
      sum += 1;
    }
    return { [util.inspect.custom]() {
      return isOdd(sum);
    } };
  }
  run(9);
  console.log('done');
`;

const stopsOf = (stdout: string) => stdout.match(/^(Stopped by breakpoint \d+|1: i =.*)/gm)?.join('; ');
const loop = (setUp: string[], commands: string[]) =>
  bothWays(new Project({ 'main.js': LOOP }), ['main.js'], setUp, commands);

test('disable, enable, condition, ignore and delete act on a compiled-in condition', async () => {
  const { stdout, armed } = await loop(
    ['set nokeepvars', 'break 9 if i % 2 === 0', 'break 11 if i > 0'],
    [
      ...[
        'display i',
        'disable 2',
        'continue',
        'ignore 1 1',
        'continue',
        'enable 2',
        'condition 1 i === 5',
        'continue',
      ],
      ...['delete 2', 'continue', 'condition 1 i % 2 === 0', 'continue', 'delete 1', 'continue', 'continue'],
    ],
  );
  assert.equal(armed, 2);
  assert.deepEqual(stdout.match(/(?<=^Stopped by breakpoint )\d/gm), ['1', '1', '2', '1', '1']);
  assert.deepEqual(stdout.match(/(?<=^1: i = )\d/gm), ['0', '4', '4', '5', '6', '6']);
});

test('what a condition calls is not traced, stepped into, stopped in or caught', async () => {
  const { stdout, armed } = await loop(
    ['set linetrace on', 'catch all', 'break 9 if isOdd(i) && i > 4', 'break 4', 'log 3 n'],
    ['continue', 'p i', 'step', 'step', 'step', 'step', 'step', 'step', 'step', 'continue', 'p isOdd(i)', 'continue'],
  );
  assert.ok(armed > 3);
  assert.equal(stopsOf(stdout), 'Stopped by breakpoint 1; Stopped by breakpoint 1');
  assert.doesNotMatch(stdout, /main\.js:[34]\b/);
});

test('a condition that V8 evaluates, and the printing of a value, leave checkpoints still', async () => {
  const { stdout } = await loop(
    ['set linetrace on'],
    ['break 9 if !isOdd(i) && i > 7', 'continue', 'continue', 'finish'],
  );
  assert.match(stdout, /Stopped by breakpoint 1[^]*Return value is: true/);
  assert.doesNotMatch(stdout, /main\.js:(3|4|14)\b/);
});

test('a condition that throws stops, and one that reads a variable too early does as at the prompt', async () => {
  const { stdout, stderr, armed } = await loop(
    ['break 7 if sum === undefined', 'break 11 if i === 2 && sum.a.b'],
    ['continue', 'continue', 'p i', 'continue', 'continue'],
  );
  assert.equal(armed, 2);
  assert.match(stdout, /breakpoint 1 [^]*breakpoint 2 /);
  assert.match(stderr, /TypeError: Cannot read properties of undefined/);
});

test('set linetrace off ends a compiled-in trace, and a display joins it', async () => {
  const { stdout } = await loop(
    ['set linetrace on', 'break 9 if i < 4'],
    [
      'continue',
      'set linetrace off',
      'continue',
      'set linetrace on',
      'display i',
      'continue',
      'undisplay 1',
      'continue',
    ],
  );
  assert.equal(stdout.match(/^Tracing: main\.js:11 /gm)?.length, 8);
});

test('a condition that would mean something else in the file is left to V8', async () => {
  const conditions = ['(leak = i) > 99', 'i === `\n`', 'i === "/*tsbug>*/"', 'arguments.length > 5', 'eval("i > 99")'];
  const { armed, stdout } = await loop(
    conditions.map((condition) => `break 9 if ${condition}`),
    ['continue', 'continue'],
  );
  assert.equal(armed, 0);
  assert.match(stdout, /^done$/m);
});

const AWKWARD = `
  const vm = require('node:vm')
  class Base { constructor(n) { this.n = n } }
  class Box extends Base {
    #size = 2
    constructor(n) {
      const half = n / 2
      super(half)
    }
    grow(by) {
      if (by < 0) return by
      const twice = (x) => x * 2
      outer: for (let i = 0; i < by; i++)
        for (let j = 0; j < by; j++)
          if (j > i) continue outer
          else this.#size += twice(j)
      switch (by) {
        case 1:
          by++
        default:
          by--
      }
      do by--
      while (by > 0)
      return new Error('here').stack.split('\\n').slice(0, 3).join()
    }
  }
  console.log(new Box(4).grow(2), String(Box))
  const code = 'function f() {\\n  return 5\\n}\\nfor (let i = 0; i < 1; i++) {\\n  f()\\n  var x\\n}'
  console.log(vm.runInNewContext(code, {}, __dirname + '/made.js'))
  function fail(value) {
    require('node:fs').writeSync(1, 'written\\n')
    require('node:child_process').execSync('echo child', { stdio: 'inherit' })
    value.missing()
    return value
  }
  fail({})
`;

test('a traced program prints what it prints alone, in order, up to the report of its crash', async () => {
  const project = new Project({ 'main.js': AWKWARD });
  const plain = project.transcript(await project.node(['main.js']));
  const setUp = ['set nopost_mortem', 'set linetrace on', 'break 15 if this.#size > 99', 'break 7 if half > 99'];
  const { stdout, stderr, status, armed } = await bothWays(project, ['--quit', 'main.js'], setUp, ['continue']);
  assert.ok(armed > 15);
  assert.equal(stdout.replace(/^Tracing: .*\n/gm, ''), plain.stdout);
  assert.match(stdout, /:31 .*\nwritten\n.*:32 .*\nchild\n.*:33 .*\n$/);
  const report = (text: string) => text.replace(/^ +at .*node:internal.*\n/gm, '');
  assert.deepEqual([report(stderr), status], [report(plain.stderr), plain.status]);
});

const HOT = `
  let sum = 0;
  for (let i = 0; !globalThis.isOver; i++) {
    sum += i;
    if (i === 1e4) console.log('going');
  }
`;

test('a slow condition gets one hint, a restart compiles it in, and Ctrl-C then stops in the program', async () => {
  const session = new Project({ 'main.js': HOT }).session('main.js');
  await session.prompt();
  await session.send('break 3 if i < -module.id.length');
  session.child.stdin.write('continue\n');
  await once(session.child.stderr, 'data');
  session.child.kill('SIGINT');
  await session.prompt();
  await session.send('restart');
  assert.equal(await session.send('p __tsbug__.probes.checkpoints.armed.filter(Boolean).length'), '1');
  session.child.stdin.write('continue\n');
  await session.waitFor(/going/);
  session.child.kill('SIGINT');
  assert.match(await session.prompt(), /^=> +[234]:/m);
  assert.equal((await session.send('where')).match(/main\.js/g)?.length, 1);
  await session.send('globalThis.isOver = true');
  assert.match((await session.end()).stderr, /^.*"restart" makes it fast\.\n$/);
});
