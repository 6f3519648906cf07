import assert from 'node:assert/strict';
import { test } from 'node:test';
import { onTerminal } from '../embed/support';
import { Project } from '../support/project';

const SHOP = `
  function costOf(price) {
    const tax = price / 10;
    return price + tax;
  }
  function total(prices) {
    let sum = 0;
    sum += costOf(prices[0]);
    sum += costOf(prices[1]);
    return sum;
  }
  console.log(total([10, 20]));`;

for (const extension of ['cjs', 'ts']) {
  test(`debug steps into an expression, and comes back to the same stop (${extension})`, async () => {
    const file = `a.${extension}`;
    const { replies, stops, stdout, stderr } = await new Project({
      [file]: SHOP,
      '.byebugrc': `break ${file}:7`,
    }).debug(
      ['--no-stop', file],
      [
        ...['debug costOf(prices[1] + 80) * 2', 'next', 'tax', 'where'],
        ...['debug costOf(tax)', 'price', 'continue', 'continue'],
        ...['debug sum + 1', 'debug costOf(1n)', 'continue', 'step', 'price', 'finish', 'next', 'continue'],
      ],
    );
    assert.equal(stderr, '');
    assert.deepEqual(
      stops.map((stop) => Number(stop.split(':')[1])),
      [7, 2, 3, 2, 3, 7, 7, 2, 7, 2, 8, 9],
    );
    assert.deepEqual([replies[2], replies[5], replies[12]], ['10', '10', '10']);
    assert.match(replies[3], /#0 +costOf\(price=100\)[^]*-- debug costOf\(prices\[1\] \+ 80\) \* 2 --\n.* total\(/);
    assert.match(replies[6], /^costOf\(tax\) = 11\n/);
    assert.match(replies[7], /^costOf\(prices\[1\] \+ 80\) \* 2 = 220\n/);
    assert.match(replies[8], /^sum \+ 1 = 1\n/);
    assert.match(replies[10], /^costOf\(1n\) failed: TypeError/);
    assert.match(stdout, /\(byebug:debug\) next\n[^]*\(byebug\) debug sum \+ 1\n/);
    assert.match(replies[15], /^33\n/);
  });
}

test('debug comes back to a line that has a condition, or is the last of its function', async () => {
  const { stops, stderr } = await new Project({ 'a.cjs': SHOP, '.byebugrc': 'tbreak a.cjs:7' }).debug(
    ['--no-stop', 'a.cjs'],
    [
      'break 8 if sum < 0',
      'next',
      'debug costOf(1)',
      'c',
      'next',
      'debug total([1, 2])',
      'c',
      'debug costOf(1)',
      'c',
      'c',
    ],
  );
  assert.equal(stderr, '');
  assert.deepEqual(
    stops.map((stop) => Number(stop.split(':')[1])),
    [7, 8, 2, 8, 9, 6, 9, 2, 9],
  );
});

test('after debug, redo needs a step first, and says so', async () => {
  const { replies, stderr } = await new Project({ 'a.cjs': SHOP, '.byebugrc': 'tbreak a.cjs:8' }).debug(
    ['--no-stop', 'a.cjs'],
    ['debug costOf(1)', 'continue', 'redo', 'next', 'redo', 'continue'],
  );
  assert.match(stderr, /^\*\*\* V8 cannot run a call again straight after "debug" or Ctrl-C\..*\n$/);
  assert.match(replies[4], /^The call starts again[^]*=> +6:/);
  assert.match(replies[5], /^33\n/);
});

test('debug keeps a gate and a breakpoint in working order', async () => {
  const { replies, stops, stderr } = await new Project({
    'a.mjs': `
      const twice = (n) => {
        const result = n * 2;
        return result;
      };
      debugger;
      const first = await twice(1);
      console.log(first, twice(5));`,
  }).debug(
    ['--no-stop', 'a.mjs'],
    [
      ...['debug twice(2)', 'c', 'next', 'break 3', 'debug twice(3)', 'c', 'c', 'delete 1'],
      ...['await new Promise(setImmediate).then(() => 7)', 'step', 'finish 0', 'debug twice(4)', 'c'],
    ],
  );
  assert.deepEqual(
    stops.map((stop) => Number(stop.split(':')[1])),
    [5, 2, 5, 6, 2, 3, 6, 2, 3],
  );
  assert.match(replies[8], /7$/);
  assert.match(stderr, /^\*\*\* V8 cannot debug an expression at a throw, at a return.*\n$/);
  assert.match(replies[12], /^2 10\n/);
});

test('debug, reload and redo are still names for the program, and debug says where it cannot work', async () => {
  const { replies, stderr } = await new Project({
    'a.cjs': `
      const debug = (n) => n + 1, reload = 'r', redo = 'd';
      debugger;
      try { throw new Error('x'); } catch {}`,
  }).debug(
    ['--no-stop', 'a.cjs'],
    ['debug', 'debug(1)', 'debug (2)', 'reload', 'redo', 'catch all', 'c', 'debug debug(1)'],
  );
  assert.deepEqual(replies.slice(0, 5), ['[Function: debug]', '2', '3', "'r'", "'d'"]);
  assert.match(stderr, /V8 cannot debug an expression at a throw/);
});

test('debug works after a bare byebug()', async () => {
  const project = new Project({
    'a.cjs': `const { byebug } = require('tsbug');\nfunction twice(n) {\n  return n * 2;\n}\nbyebug();\nconsole.log(twice(21));`,
  }).link('tsbug');
  const { prompt, send, finish, terminal } = onTerminal(project, 'node a.cjs');
  await prompt();
  assert.match(await send('debug twice(4)'), /=> 3:/);
  assert.match(await send('continue'), /^twice\(4\) = 8\n[^]*=> 6:/);
  assert.equal(await finish('continue'), 0);
  assert.match(terminal.text, /42\n/);
});

for (const extension of ['mjs', 'ts']) {
  test(`step into NAME enters that call, and passes over the others (${extension})`, async () => {
    const file = `a.${extension}`;
    const { replies, stops, stderr } = await new Project({
      [file]: `
        const one = () => {
          return 1;
        };
        const cart = {
          get size() {
            return 2;
          },
          add(a, b) {
            return a + b;
          },
        };
        async function main() {
          for (let pass = 0; pass < 5; pass++) {
            debugger;
            [cart.add(await one(), cart.size)].map((n) => {
              return Math.abs(n);
            });
          }
        }
        main();`,
    }).debug(
      ['--no-stop', file],
      [
        ...['next', 'step into nope', 'step into', 'step into add', 'c'],
        ...['next', 'step into cart.add', 'c', 'next', 'step into one', 'c', 'next', 'step into map', 'step into abs'],
      ],
    );
    assert.deepEqual(
      stops.map((stop) => Number(stop.split(':')[1])),
      [14, 15, 9, 14, 15, 9, 14, 15, 2, 14, 15, 16, 13],
    );
    assert.match(stderr, /This line has no call of nope\. It calls one, add, map\./);
    assert.match(stderr, /1\. one\n +2\. cart.add\n +3\. \[cart.add/);
    assert.match(replies[13], /^That call did not run, or ran none of your code\./);
  });
}

test('after await and debug, the line has yet to run: it can wait again, and step enters its call', async () => {
  const wait = 'await new Promise((resolve) => setTimeout(resolve, 1))';
  const { stops, replies, stderr } = await new Project({
    'main.js': `
      function f(a) {
        return (globalThis.last = a);
      }
      async function main() {
        debugger;
        f(1);
        f(2);
      }
      main();`,
  }).debug(
    ['--no-stop', 'main.js'],
    ['next', wait, 'debug f(0)', 'c', 'debug f(0)', 'c', wait, 'p last', 'debug f(0)', 'c', 'step', 'p a', 'quit!'],
  );
  assert.deepEqual([stderr, replies[7], stops.at(-1), replies[11]], ['', '0', 'main.js:2', '1']);
});
