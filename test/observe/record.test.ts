import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Project } from '../support/project';

const SHOP = `
  let rate = 2;
  globalThis.mode = 'old';
  class Cart {
    #secret = 1;
    items = [];
    total() { return this.items.length * rate; }
    add(item) {
      const deep = { a: { b: { c: { d: 1 } } }, get live() { return rate; }, map: new Map([['k', 1]]) };
      this.items.push(item);
      this.#secret++;
      deep.map.set('k', 2);
      item.price = 0;
      return deep;
    }
  }
  function fill(cart, count) {
    const helper = () => rate;
    cart.add({ price: count });
    rate = 9;
    mode = 'new';
    return helper;
  }
  fill(new Cart(), 5);`;

/** Runs to line 21 with the record on, and goes back to line 9. Gives what each later command printed. */
async function inReplay(name: string, commands: string[]) {
  const project = new Project({ [name]: SHOP });
  const setUp = ['set noautolist', 'record on', 'continue 21', 'step back 7'];
  const run = await project.debug(name, [...setUp, ...commands]);
  assert.equal(run.replies[3], `Replay: 7 lines back.\nAt ${name}:9`);
  return { ...run, replies: run.replies.slice(setUp.length), errors: run.stderr.trimEnd().split('\n') };
}

describe('record', { concurrency: 2 }, () => {
  for (const name of ['main.cjs', 'main.mts']) {
    test(`a replay of ${name} shows the locals, objects and callers as they were`, async () => {
      const expected = {
        'p item': '{ price: 5 }',
        'p [this.items, this.#secret, deep.map.get("k"), deep.a.b]': '[ [], 1, 1, { c: [not recorded] } ]',
        'p Object.keys(item).map((key) => key + item.price)': "[ 'price5' ]",
        'display item.price': '1: item.price = 5',
        where: `--> #0  Cart#add(item=[Object]) at ${name}:9\n    #1  fill(cart=[Cart], count=5) at ${name}:18\n    #2  <top level> at ${name}:23`,
        'list 9-9': `[9, 9] in ${name}\n=> 9:     this.items.push(item);`,
        up: `--> #1  fill(cart=[Cart], count=5) at ${name}:18\nIts values are from the start of this line.`,
        'var local': 'cart = Cart { items: [], #secret: 1 }\ncount = 5\nhelper = [Function: helper]',
        'step 4': `Replay: 3 lines back.\nAt ${name}:13\n1: item.price = 0`,
        'p this.items': '[ { price: 0 } ]',
        'step reset': `Back in the present.\nAt ${name}:21\n1: item.price =`,
        'p rate': '9',
      };
      const run = await inReplay(name, Object.keys(expected));
      assert.deepEqual(run.replies.slice(0, -1), Object.values(expected));
      assert.match(run.stdout, /^\(byebug:replay\) step reset\n[^]*^\(byebug\) p rate/m);
      assert.equal(run.stderr, '');
    });
  }

  test("today's values are never passed off as past ones, and nothing can be changed", async () => {
    const refusals = {
      'p rate': /rate has no value here: it was not recorded/,
      'p mode': /mode is a global, and was not recorded/,
      'p globalThis.mode': /not recorded/,
      'p deep.a.b.c === undefined': /Property c was not recorded/,
      'p deep.live': /Property live was not recorded/,
      'p this.total()': /total cannot be called in a replay/,
      'p this.constructor.prototype': /not recorded/,
      'p Date.now()': /not recorded/,
      'item = 1': /Nothing can be assigned/,
      'item.price++': /Nothing can be assigned/,
      'this.items.push(1)': /cannot be changed/,
      next: /does not work in a replay/,
      'watch item': /in a replay/,
      'up; p helper()': /helper cannot be called in a replay/,
    };
    const { errors } = await inReplay('main.cjs', Object.keys(refusals));
    Object.values(refusals).forEach((pattern, index) => assert.match(errors[index], pattern));
  });

  test('the ends of the record are said, and a motion goes on from the present', async () => {
    const project = new Project({ 'main.cjs': 'let a = 1;\na = 2;\na = 3;\na = 4;\nconsole.log(a);\n' });
    const commands = [
      'step back',
      'step',
      'record on',
      'step back',
      'step 2',
      's back 9',
      'p a',
      's back',
      'c 5',
      'p a',
    ];
    const run = await project.debug('main.cjs', [
      ...commands,
      'step back',
      '',
      'step 5',
      'record',
      'record off',
      's back',
    ]);
    assert.deepEqual(
      run.stops.map((stop) => Number(stop.split(':')[1])),
      [1, 2, 4, 2, 5, 4, 3, 5],
    );
    assert.match(run.replies[5], /^Replay: 2 lines back, at the start of the record\./);
    assert.deepEqual([run.replies[6], run.replies[9]], ['1', '4']);
    assert.equal(run.replies[13], 'record is on, and has 3 of at most 10000 lines.');
    assert.match(run.stderr, /Nothing has been.*\n.*No earlier line.*\n.*oldest line.*\n.*Nothing has been.*\n$/);
  });

  test('after a crash, step back leads up to it', async () => {
    const project = new Project({
      'main.mjs': `
        class Base {}
        class Job extends Base {
          constructor(list) {
            const size = list.length;
            super();
            list.length = 0;
            list[0].run(size);
          }
        }
        await null;
        new Job([1, 2]);`,
    });
    const commands = [
      'c',
      'step back',
      'p list',
      'step back 2',
      'var local',
      'p this',
      'step reset',
      'step',
      's back',
      'quit!',
    ];
    const run = await project.debug('main.mjs', ['record on', ...commands]);
    assert.deepEqual(
      run.stops.slice(1),
      [7, 7, 5, 7, 7].map((line) => `main.mjs:${line}`),
    );
    assert.deepEqual([run.replies[3], run.replies[5]], ['[]', 'list = [ 1, 2 ]\nsize = 2']);
    assert.match(run.stderr, /^\*\*\* this has no value here.*\n\*\*\* step cannot go on after a crash.*\n$/);
    assert.equal(run.status, 1);
  });

  test("a caller that has been suspended in its line is not shown with another call's locals", async () => {
    const project = new Project({
      'main.cjs': `
        function show(value) {
          debugger;
          return value;
        }
        async function work(id) {
          show(await id);
        }
        work(1), work(2);`,
    });
    const run = await project.debug('main.cjs', ['record on', 'c', 'step', 'step back', 'up', 'p id']);
    assert.match(run.stderr, /id has no value here: it was not recorded/);
  });

  test('the ring keeps the last 10,000 lines', async () => {
    const project = new Project({ 'main.cjs': 'for (let i = 0; i < 5100; i++) {\n  String(i);\n}\ndebugger;\n' });
    const run = await project.debug('main.cjs', ['record on', 'c', 'step back 20000', 'p i']);
    assert.match(run.replies[2], /^Replay: 10000 lines back, at the start of the record/);
    assert.equal(run.replies[3], '100');
  });

  test('the record stays within its memory, and keeps none of the values alive', async () => {
    const project = new Project({
      'main.cjs': `
        for (let i = 0; i < 200; i++) {
          const big = { text: i + 'x'.repeat(900_000), bytes: new Uint8Array(2_000_000) };
          String(big.text.length);
        }
        debugger;`,
    });
    const memory = 'gc(), Math.round((process.memoryUsage().heapUsed + process.memoryUsage().external) / 2 ** 20)';
    const run = await project.debug(['--node-arg=--expose-gc', 'main.cjs'], ['record on', 'c', memory, 'record']);
    assert.ok(Number(run.replies[2]) < 150, run.replies[2]);
    assert.match(run.replies[3], /has \d{3} of/);
  });

  test('it works under byebug()', async () => {
    const project = new Project({
      'main.cjs': `
        const { byebug } = require('tsbug');
        function main(list) {
          byebug();
          list.push(1);
          list.push(2);
          byebug();
          return list;
        }
        main([]);`,
    }).link('tsbug');
    const env = { TSBUG_COMMANDS: 'record on; c; step back 2; p list; step back; p list; c' };
    const run = project.transcript(await project.node(['main.cjs'], { env }));
    assert.deepEqual([run.replies[3], run.replies[5], run.stderr], ['[ 1 ]', '[]', '']);
  });
});

test('each of many recorded callers shows its own arguments', async () => {
  const { replies, stderr } = await new Project({
    'main.cjs': `
      function down(depth) {
        if (depth > 0) return down(depth - 1);
        globalThis.seen = 1;
        globalThis.seen = 2;
      }
      down(4);`,
  }).debug('main.cjs', ['record on', 'continue 4', 'step back', 'where', 'quit!']);
  assert.equal(stderr, '');
  assert.deepEqual(
    [...replies[3].matchAll(/down\(depth=(.*)\)/g)].map(([, depth]) => depth),
    ['0', '1', '2', '3', '4'],
  );
});
