import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';
import { bothWays } from './both-ways';

const ARMED = 'p __tsbug__.checks.armed.filter(Boolean).length';

const LOCALS = `
  const limit = 2;
  class Base { constructor() { this.size = 1; } }
  class Box extends Base {
    #secret = 5;
    constructor(n) {
      n += 1;
      super();
      this.n = n;
    }
    grow(by) {
      let count = 0;
      const bump = () => ++count;
      const shadow = 'outer';
      for (let i = 0; i < 4; i++) {
        this.size += by;
        const shadow = i;
        count += shadow;
      }
      switch (by) {
        case 1: let late = 1;
        case 2:
          by += 1;
      }
      return bump;
    }
  }
  [1, 2].forEach((by) => new Box(by).grow(by));
  console.log('done');`;

const CONDITIONS: [setUp: string, isHandedOver: boolean][] = [
  ['break 15 if i === 2 && by === 2', true],
  ['break 15 if this.size > 3', true],
  ['break 15 if Math.max(i, by) === 3', true],
  ['break 15 if i.no.such', true],
  ['break 15 if count === 1', true],
  ['log 17 [i, shadow]', true],
  ['break 15 if i === limit', true],
  ['break 15 if this.#secret > i + 3', false],
  ['break 15 if shadow === "outer"', false],
  ['break 15 if bump() === count', false],
  ['break 15 if (i = 3) < 0', false],
  ['break 15 if typeof require === "function"', true],
  ['break 8 if this.size === n - 1', true],
  ['break 6 if n === 2', true],
  ['break 22 if typeof late === "number"', false],
];

for (const [setUp, isHandedOver] of CONDITIONS) {
  test(`at the prompt, ${setUp} is ${isHandedOver ? 'run on copies of the locals' : 'left to V8'}`, async () => {
    const commands = ['continue', 'var local', 'continue', 'var local', 'delete 1', 'continue'];
    const { armedLate } = await bothWays(new Project({ 'main.js': LOCALS }), ['main.js'], [setUp], commands);
    assert.equal(armedLate, Number(isHandedOver));
  });
}

const OUTER = `
  import { live, raise, receiver } from './other.mjs';
  let calls = 0;
  const count = () => ++calls;
  function outer(list, unused) {
    let sum = 0;
    const early = (n) => {
      n += list.length;
      return n < 0 && late;
    };
    list.forEach(early);
    const late = 2;
    const live = 'hidden';
    for (const step of list) {
      list.forEach((item) => {
        sum += item * step * late;
      });
    }
    return sum;
  }
  function plain(n) {
    n += 1;
    return n;
  }
  [1, 2].forEach(plain);
  const later = 3;
  outer([1, 2], 0), outer([3], 1);
  [3, 4].forEach(plain);
  console.log(calls, live);`;

const OTHER = `
  export let live = 0;
  export const raise = () => ++live;
  export function receiver() { return typeof this; }`;

const OUTER_CONDITIONS: [setUp: string, isHandedOver: boolean][] = [
  ['log 21 [n, count(), calls, { calls }]', true],
  ['log 21 [live, raise(), live, receiver()]', true],
  ['break 21 if n > 2 && later === n', true],
  ['break 21 if later === n', true],
  ['break 21 if calls.no.such', true],
  ['break 15 if step === late && sum > 0', true],
  ['log 7 list.length + calls', true],
  ['break 15 if list.length === sum', false],
  ['break 15 if live === "hidden"', false],
  ['break 15 if unused === 1', false],
  ['break 7 if late === 2', false],
];

for (const name of ['main.mjs', 'main.ts']) {
  for (const [setUp, isHandedOver] of OUTER_CONDITIONS) {
    test(`in ${name}, the outer names of ${setUp} are ${isHandedOver ? 'read by a checkpoint' : 'left to V8'}`, async () => {
      const project = new Project({ [name]: OUTER, 'other.mjs': OTHER });
      const commands = ['continue', 'var local', 'continue', 'var local', 'delete 1', 'continue'];
      const { armedLate } = await bothWays(project, [name], [setUp], commands);
      assert.equal(armedLate, Number(isHandedOver));
    });
  }
}

test('a condition reaches a loop that is already running, in TypeScript', async () => {
  const project = new Project({
    'main.ts': `
      function sum(count: number): number {
        let total = 0;
        for (let i = 0; i < count; i++) {
          total += i;
        }
        return total;
      }
      sum(5e6);`,
  });
  const commands = ['continue 4', 'break 4 if i === 4e6', ARMED, 'continue', 'total', 'next', 'total'];
  const { replies } = await project.debug('main.ts', commands);
  assert.deepEqual([replies[2], replies[4], replies[6]], ['1', '7999998000000', '8000002000000']);
});

test('a run that expects no stop gets no checkpoints', async () => {
  const project = new Project({ 'main.js': 'function f(a) {\n  a += 1;\n  debugger;\n}\nf(1);\n' });
  const { replies } = await project.debug(['--no-stop', 'main.js'], ['break 2 if a > 5', ARMED]);
  assert.equal(replies[1], '0');
});

const CALLS = `
  const { each } = require('lib');
  function down(n) {
    let mine = n;
    if (n > 0) down(n - 1);
    mine += 10;
  }
  function loopsFirst(list) {
    while (list.length > 0) {
      list.pop();
    }
  }
  function risky(n) {
    const mine = n;
    if (n === 0) throw new Error('caught by the package');
    each([0], risky);
    return mine;
  }
  function* two(n) {
    n += 1;
    yield n;
    n += 1;
  }
  function main() {
    down(2);
    [loopsFirst([1]), each([[1]], loopsFirst)];
    risky(1);
    const [a, b] = [two(1), two(5)];
    [a.next(), b.next(), each([a, b], a.next.call.bind(a.next))];
  }
  main();
  debugger;`;

test('the record has the callers of each line that stepping shows, through recursion, packages and generators', async () => {
  const project = new Project({
    'main.js': CALLS,
    'node_modules/lib/index.js': 'exports.each = (list, f) => { for (const x of list) try { f(x); } catch {} };',
  });
  const stacks = async (start: string[], motion: string) => {
    const walk = Array(45).fill([motion, 'where']).flat();
    const { replies } = await project.debug('main.js', ['set noautolist', 'continue 30', ...start, ...walk]);
    const all = replies.filter((reply) => reply.startsWith('-->') && reply.includes('main('));
    return all.map((reply) =>
      [...reply.matchAll(/#\d+ +(\S.*main\.js:\d+)/g)].map(([, frame]) => frame.replace(/\(.*\)/, '')).join(' < '),
    );
  };
  const forward = await stacks([], 'step');
  const back = await stacks(['record on', 'continue'], 'step back');
  assert.ok(forward.length > 30, forward.join('\n'));
  assert.deepEqual(back.reverse(), forward);
});

for (const name of ['main.js', 'main.ts']) {
  test(`functions of every shape have their text as written: ${name}`, async () => {
    const program = `
      const shapes = [(n) => n * 2, (a) => (b) => a + b, () => ({}), async (n) => await n, function (n) { return n }, class { m() { return 1; } }];
      const short = (n) => n * 2;
      console.log([short, ...shapes].join('|'));`;
    const project = new Project({ [name]: program });
    const plain = await project.node(name.endsWith('.ts') ? [require.resolve('tsx/cli'), name] : [name]);
    const { replies } = await project.debug(name, ['continue']);
    assert.ok(replies[0].startsWith(plain.stdout), replies[0]);
  });
}

for (const hadCheckpoints of [true, false]) {
  test(`a condition reads the file's variables in a function that was reloaded ${hadCheckpoints ? 'with' : 'into a file without'} checkpoints`, async () => {
    const text = (factor: number) =>
      `const limit = 4;\nfunction scale(n) {\n  n *= ${factor};\n  return n;\n}\ndebugger;\nconsole.log([1, 2, 3].map(scale));\n`;
    const project = new Project({ 'main.js': text(1) });
    const session = project.session(hadCheckpoints ? ['main.js'] : ['--no-stop', 'main.js']);
    try {
      await session.prompt();
      await session.send('break 4 if n === limit');
      project.write('main.js', text(2));
      await session.send('reload');
      await session.send('break 3 if n < 0');
      assert.notEqual(await session.send(ARMED), '0');
      if (hadCheckpoints) await session.send('continue');
      assert.match(await session.send('continue'), /Stopped by breakpoint 1 /);
      assert.equal(await session.send('p n'), '4');
    } finally {
      session.child.stdin.end();
    }
  });
}

for (const name of ['main.cjs', 'main.mjs', 'main.ts']) {
  test(`top-level statements that are traced from the start have checkpoints: ${name}`, async () => {
    const program = `'use strict'\nlet a = 1\nfunction unused() {}\na += 1;\nconst b = [a], c = 2;\nconsole.log(b, c)\nb.pop();\n`;
    const project = new Project({ [name]: program });
    const commands = ['next', 'var local', 'next', 'next', 'continue'];
    const { armed, armedLate } = await bothWays(project, [name], ['set linetrace on'], commands);
    assert.ok(armed >= 4 && armedLate === 0, `${armed}, ${armedLate}`);
  });
}
