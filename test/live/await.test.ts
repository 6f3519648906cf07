import assert from 'node:assert/strict';
import { test } from 'node:test';
import { conversation, onTerminal } from '../embed/support';
import { Project } from '../support/project';
import { lastLines, SLEEP } from './support';

const HANDLER = `
  ${SLEEP}
  async function handle(id) {
    let total = id * 10;
    const name = 'n' + id;
    console.log('end', total, name);
    return total;
  }
  handle(1).then((total) => console.log('got', total));`;

for (const extension of ['cjs', 'mjs', 'ts']) {
  test(`await waits, and leaves the program on its line with its locals (${extension})`, async () => {
    const file = `a.${extension}`;
    const { replies, stderr, stops } = await new Project({ [file]: HANDLER, '.byebugrc': `break ${file}:4` }).debug(
      ['--no-stop', file],
      [
        'await sleep(5, total + 1)',
        'const row = await sleep(1, { id })',
        '[row, total, (await sleep(1, [7])).length + (await sleep(1, 2))]',
        'total = await sleep(1, 5)',
        'await sleep(1).then(() => Promise.reject(new RangeError("no")))',
        'await { then: (resolve) => setTimeout(resolve, 1, "lazy") }',
        'for await (const n of [sleep(1, 1), sleep(2, 2)]) console.log(await sleep(1, n))',
        'next',
        'await sleep(1, name)',
        'next',
        'await sleep(1, total)',
        'continue',
      ],
    );
    assert.match(replies[0], /^\(The program's other tasks run .*\)\n11$/);
    assert.deepEqual(replies.slice(1, 7), ['undefined', '[ { id: 1 }, 10, 3 ]', '5', '', "'lazy'", '1\n2\nundefined']);
    assert.equal(stderr, '*** RangeError: no\n');
    assert.deepEqual([replies[8], replies[10]], ["'n1'", '5']);
    assert.deepEqual(stops, [`${file}:4`, `${file}:5`, `${file}:6`]);
    assert.match(replies[9], /^end 5 n1\n/);
    assert.match(replies[11], /^got 5\n/);
  });
}

test('await works at each kind of statement, and changes no stop', async () => {
  const project = new Project({
    'a.mjs': `
      ${SLEEP}
      class Shop {
        #rate = 2;
        async *each(list) {
          if (list.length > 5) throw new Error('long');
          for (const item of list) {
            debugger;
            switch (item) {
              case 1:
                yield item * this.#rate;
                break;
            }
          }
          for (let index = 0; index < 1; index++) {
            continue;
          }
          return list;
        }
      }
      export const first = 1;
      for await (const value of new Shop().each([first])) {
        console.log(value);
      }`,
  });
  const stepped = await project.debug('a.mjs', Array(16).fill('step'));
  const waited = await project.debug('a.mjs', Array(16).fill(['await sleep(1, 7)', 'step']).flat());
  assert.deepEqual(waited.stops, stepped.stops);
  const outcomes = waited.stops.map((stop, index) => `${stop} ${lastLines(waited.replies)[2 * index]}`);
  // The first line has yet to define sleep, a field's initialiser is synchronous, and a loop's later passes have no gate.
  const others = outcomes.slice(1, 16).filter((outcome) => !outcome.endsWith(' 7'));
  for (const outcome of others) assert.match(outcome, /^a.mjs:(3|6|14|21) The promise is pending/);
  const waitedAt = outcomes.filter((outcome) => outcome.endsWith(' 7')).map((outcome) => parseInt(outcome.slice(6)));
  for (const line of [5, 6, 7, 8, 10, 11, 20, 22]) assert.ok(waitedAt.includes(line), `line ${line}`);
});

test('where nothing can wait, one line says why, and the outcome comes later', async () => {
  const { replies } = await new Project({
    'a.mjs': `
      ${SLEEP}
      function sync() {
        debugger;
      }
      sync();
      setTimeout(sync, 50);`,
  }).debug(
    ['--no-stop', 'a.mjs'],
    ['await Promise.resolve(1)', 'await sleep(1, 2)', 'up', 'next', 'await sleep(1)', 'c'],
  );
  assert.equal(replies[0], '1');
  assert.match(replies[1], /^The promise is pending\..* A synchronous function cannot wait: .*$/);
  assert.match(replies[4], /^The promise is pending\..* A top level with no await of its own cannot wait: .*$/);
  assert.match(replies[5], /^await sleep\(1, 2\) has been fulfilled: 2\n/);
});

test('the stops of other tasks wait their turn, and the input itself never stops', async () => {
  const { replies, stops } = await new Project({
    'a.mjs': `
      ${SLEEP}
      let start;
      const started = new Promise((resolve) => (start = resolve));
      async function work(id) {
        await 0;
        console.log('work', id);
      }
      function tick(list) {
        list.push('later');
      }
      const others = started.then(() => (tick(['then']), work(2)));
      await work(1);
      await others;`,
    '.byebugrc': 'break a.mjs:6\nbreak a.mjs:9',
  }).debug(
    ['--no-stop', 'a.mjs'],
    ['start(), await work(3), await sleep(5, id)', 'id', 'c', 'p list', 'next', 'c', 'id', 'await sleep(1, id)', 'c'],
  );
  assert.match(replies[0], /passed a stop at a.mjs:9/);
  assert.match(replies[0], /Another call has stopped at a.mjs:6/);
  assert.match(replies[0], /^work 3\n/m);
  assert.doesNotMatch(replies[0], /work [12]/);
  assert.deepEqual(stops, ['a.mjs:6', 'a.mjs:9', 'a.mjs:6']);
  assert.deepEqual(
    [1, 3, 6, 7].map((index) => lastLines(replies)[index]),
    ['1', "[ 'then' ]", '2', '2'],
  );
  assert.match(replies[2], /^Stopped by breakpoint 2 at a.mjs:9\nThis stop came during the wait/);
  assert.match(replies[5], /^work 1\nStopped by breakpoint 1 at a.mjs:6/);
});

test('a promise that nothing can settle ends the wait, and the program hears nothing of it', async () => {
  const { replies, stderr, stdout } = await new Project({
    'a.mjs': `
      process.on('beforeExit', () => console.log('before exit'));
      await 0;
      debugger;
      console.log('end');`,
  }).debug(['--no-stop', 'a.mjs'], ['await new Promise(() => {})', '1 + 1', 'c']);
  assert.match(stderr, /^\*\*\* The promise cannot settle/);
  assert.equal(replies[1], '2');
  assert.match(stdout, /end\nbefore exit\nThe program exited with status 0/);
  assert.equal(stdout.match(/before exit$/gm)?.length, 1);
});

test('a crash or the end of the program during a wait is shown', async () => {
  const project = new Project({ 'a.mjs': `${SLEEP}\nawait 0;\ndebugger;\nconst fail = 1;` });
  const crashed = await project.debug(['--no-stop', 'a.mjs'], ['setTimeout(() => null.x); await sleep(60_000)']);
  assert.match(crashed.stderr, /The wait has ended early/);
  assert.match(crashed.replies[0], /Uncaught TypeError/);
  const ended = await project.debug(['--no-stop', 'a.mjs'], ['await sleep(1).then(() => process.exit(3))']);
  assert.match(ended.replies[0], /status 3/);
  assert.equal(ended.stderr, '');
});

test('a caller that does not await is named, and a condition or a log runs once', async () => {
  const { replies, stdout } = await new Project({
    'a.cjs': `
      ${SLEEP}
      async function work(id) {
        console.log('work', id);
      }
      work(1);
      work(2);
      console.log('after');`,
    '.byebugrc': 'break a.cjs:3 if id === 2\nlog a.cjs:3 id * 10',
  }).debug(['--no-stop', 'a.cjs'], ['await sleep(1, id)', 'await sleep(1, id)', 'c']);
  assert.match(replies[0], /The caller at a.cjs:6 does not await this call[^]*after\n2$/);
  assert.deepEqual(stdout.match(/a.cjs:3: \d+/g), ['a.cjs:3: 10', 'a.cjs:3: 20']);
  assert.match(replies[2], /^work 2\n/);
});

test('a watch on a local, and the record, last through a wait', async () => {
  const { replies, stderr } = await new Project({
    'a.mjs': HANDLER.replace("'n' + id", "'n' + total++"),
    '.byebugrc': 'break a.mjs:3',
  }).debug(
    ['--no-stop', 'a.mjs'],
    ['record on', 'next', 'watch total', 'await sleep(1)', 'continue', 'await sleep(1, total)', 'step back', 'total'],
  );
  assert.equal(stderr, '');
  assert.match(replies[4], /total[^]*10[^]*11[^]*=> 5:/);
  assert.deepEqual([replies[5], replies[7]], ['11', '10']);
  assert.match(replies[6], /=> 4:/);
});

test('the time at the prompt before an await does not make a test time out', async () => {
  const project = new Project({
    'a.test.mjs': `
      import { test } from 'node:test';
      ${SLEEP}
      test('waits', { timeout: 3000 }, async () => {
        debugger;
        await sleep(1);
      });`,
  });
  const { prompt, send, end } = project.session(['--no-stop', 'a.test.mjs']);
  await prompt();
  // Time must pass for the test to time out.
  await send('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3100)');
  assert.match(await send('await sleep(5, 7)'), /7$/);
  assert.match((await end()).stdout, /pass 1\n/);
});

test('Ctrl-C cancels a wait', async () => {
  const project = new Project({ 'a.mjs': `${SLEEP}\nconst n = await 4;\ndebugger;\nconsole.log(n * 11);` });
  const { terminal, prompt, send, finish } = conversation(project, project.terminal(['--quit', '--no-stop', 'a.mjs']));
  await prompt();
  terminal.type('await sleep(600_000)\r');
  await terminal.waitFor(/Ctrl-C cancels/);
  terminal.type('\x03');
  assert.match(await prompt(), /The wait was cancelled/);
  assert.equal(await send('await sleep(1, n + 100)'), '104');
  assert.match(await send('next'), /=> +4:/);
  await finish('quit!');
});

test('under tsbug, await works after byebug(), also at the end of a block', async () => {
  const { replies, stops } = await new Project({
    'a.mjs': `
      import { byebug } from 'tsbug';
      ${SLEEP}
      for (const id of [1]) {
        byebug();
      }
      byebug();
      console.log(await 'end');`,
  })
    .link('tsbug')
    .debug(['--no-stop', 'a.mjs'], ['await sleep(1, id)', 'await sleep(1, id + 1)', 'c', 'await sleep(1, 3)', 'c']);
  assert.deepEqual(stops, ['a.mjs:4', 'a.mjs:7']);
  assert.deepEqual(
    [0, 1, 3].map((index) => lastLines(replies)[index]),
    ['1', '2', '3'],
  );
});

test('with plain node, await works after await byebug()', async () => {
  const project = new Project({
    'a.mjs': `
      import { byebug } from 'tsbug';
      ${SLEEP}
      let shared = 0;
      async function handle(id) {
        let total = id * 10;
        await byebug();
        total += 1000;
        console.log('end', total, shared, await sleep(1));
        byebug();
        return total;
      }
      await handle(1);`,
  }).link('tsbug');
  const terminal = onTerminal(project, 'node a.mjs');
  assert.match(await terminal.prompt(), /=> +7:/);
  assert.match(await terminal.send('await sleep(1, total * 3)'), /\b30\b/);
  assert.match(await terminal.send('total = await sleep(1).then(() => (shared = 77))'), /77/);
  assert.match(await terminal.send('[total + 1, shared + 2]'), /78, 79/);
  assert.match(await terminal.send('next'), /=> +8:/);
  assert.match(await terminal.send('continue'), /end 1077 77/);
  assert.match(await terminal.send('await sleep(1)'), /stop with "await byebug\(\)"/);
  assert.equal(await terminal.finish('continue'), 0);
});
