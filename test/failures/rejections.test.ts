import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

// It rejects from a timer, where V8 knows of no function that waits.
const LATE = `
  exports.late = (value = new RangeError('late')) => new Promise((_, reject) => setTimeout(() => reject(value), 1));
  exports.thenable = () => ({ then: (_, reject) => setTimeout(() => reject(new RangeError('unannounced')), 1) });
  exports.recovers = () => exports.late().catch(() => 'fine');`;

const project = (files: Record<string, string>) => new Project({ 'node_modules/late/index.js': LATE, ...files });

// In each, `inner` is 3 and `outer` is 2 at the await that is marked.
const BODIES = [
  'const inner = 3;\nawait 0;\nconst got = await late(); // here\nreturn got;',
  'for (const inner of [3]) {\nawait 0;\nawait late(); // here\n}',
  'while (true) {\nconst inner = 3;\nawait late(); // here\n}',
  'if (outer) {\nconst inner = 3;\nreturn await late(); // here\n} else {\nconst other = 4;\n{\nconst last = 5;\nreturn await late(() => other + last);\n}\n}',
  'let inner = 3;\ntry {\nawait late(); // here\n} finally {\ninner = outer = 0;\nawait 0;\n}',
  'try {\nconst inner = 3;\nawait late(); // here\n} catch {\nouter = 0;\n}',
  'const inner = 0;\n{\nconst inner = 3;\ntry {\nreturn await late(); // here\n} catch (error) {\nreturn inner;\n}\n}',
  'const inner = 3;\nfor await (const item of stream()) { // here\nawait item;\n}',
  'const inner = 3;\nswitch (outer) {\ncase 2:\nawait late(); // here\nreturn 1;\ndefault:\nreturn await 2;\n}',
];
const HEADS = [
  'async function F(given) {',
  'async function F({ length: given }, more = 1) {',
  'const F = async (given) => {',
];

for (const extension of ['mjs', 'cjs', 'ts']) {
  test(`a rejection by a package stops at the await, with the locals, in any shape of function (${extension})`, async () => {
    const shapes = HEADS.flatMap((head) =>
      BODIES.flatMap((body) =>
        ['', 'const closure = () => given + outer;\n'].map((closure) => ({ head, body, closure })),
      ),
    );
    const functions = shapes.map(
      ({ head, body, closure }, index) => `${head.replace('F', `f${index}`)}\nlet outer = 2;\n${closure}${body}\n};`,
    );
    const calls = shapes.map(
      ({ head }, index) => `await f${index}(${head.includes('length') ? "'a'" : 1}).catch(() => {});`,
    );
    const text = [
      extension === 'cjs' ? "const { late } = require('late');" : "import { late } from 'late';",
      'const stream = () => ({ [Symbol.asyncIterator]: () => ({ calls: 0, next() { return this.calls++ ? late() : { value: 1 }; } }) });',
      ...functions,
      `(async () => {\n${calls.join('\n')}\nconsole.log('done');\n})();`,
    ].join('\n');
    const file = `main.${extension}`;
    const run = await project({ [file]: text }).debug(
      [
        '--no-stop',
        '-e',
        'catch RangeError',
        ...shapes.flatMap(() => ['-e', 'p [given, outer, inner]', '-e', 'c']),
        file,
      ],
      [],
    );
    const lines = text.split('\n').flatMap((line, index) => (line.endsWith('// here') ? `${file}:${index + 1}` : []));
    assert.deepEqual(run.stops, lines);
    assert.equal(run.stderr, '');
    assert.deepEqual(run.stdout.match(/^\[ .* \]$/gm), Array(shapes.length).fill('[ 1, 2, 3 ]'));
    assert.deepEqual([run.status, /^done$/m.test(run.stdout)], [0, true]);
  });
}

test('a crash in readFile has the locals of the call that waited, and not those of another call', async () => {
  const { opening, replies, stops, status } = await project({
    'main.mjs': `
      import { readFile } from 'node:fs/promises';
      async function load(name) {
        const path = name + '.mjs';
        return (await readFile(path)).length;
      }
      await Promise.all(['main', 'missing', 'main'].map(load));`,
  }).debug(['--no-stop', 'main.mjs'], ['p path']);
  assert.match(opening, /^Uncaught Error: ENOENT/);
  assert.deepEqual([stops, replies[0], status], [['main.mjs:4'], "'missing.mjs'", 1]);
});

test('the top level of a module has its variables after a rejection', async () => {
  const code = "import { readFile } from 'node:fs/promises';\nconst name = 'top';\nconst never = await readFile(name);";
  const { opening, replies, stops } = await project({ 'main.mjs': code }).debug(
    ['--no-stop', 'main.mjs'],
    ['p [name, readFile]', 'p never'],
  );
  assert.match(opening, /^Uncaught Error: ENOENT/);
  assert.deepEqual(stops, ['main.mjs:3']);
  assert.deepEqual(replies.slice(0, 2), ["[ 'top', [AsyncFunction: readFile] ]", '<it is not initialised yet>']);
});

test('catch stops for assert.rejects, and not for a rejection that a package deals with', async () => {
  const { replies, stops, stdout } = await project({
    'main.mjs': `
      import assert from 'node:assert';
      import { recovers } from 'late';
      async function calm() {
        return await recovers();
      }
      async function check() {
        const want = /b/;
        await assert.rejects(Promise.resolve(1), want);
      }
      await calm();
      try { await check(); } catch (error) { console.log('caught', error.name); }
      console.log('end');`,
  }).debug('main.mjs', ['catch all', 'c', 'p want', 'p $error.name', 'step', 'c']);
  assert.deepEqual(
    [stops.slice(1), replies[2], replies[3]],
    [['main.mjs:8', 'main.mjs:11'], '/b/', "'AssertionError'"],
  );
  assert.match(stdout, /caught AssertionError\nend\n/);
});

test('without keepvars, a variable that is out of sight is said to be, and hides an outer one', async () => {
  const { replies, stops } = await project({
    'main.mjs': `
      import { late } from 'late';
      async function load(kept) {
        const name = 'outer';
        for (const name of ['inner']) await late(name);
      }
      await load(1);`,
    '.byebugrc': 'set nokeepvars',
  }).debug(['--no-stop', 'main.mjs'], ['var local']);
  assert.deepEqual(stops, ['main.mjs:4']);
  assert.match(replies[0], /^kept = 1\nname = <V8 does not show the variables of this block after a rejection>$/);
});

test('following a rejection changes neither the order of tasks nor a stack', async () => {
  const files = project({
    'main.mjs': `
      import { late } from 'late';
      const order = [];
      Error.stackTraceLimit = 2;
      async function tick(name) {
        for (let index = 0; index < 4; index++) order.push(await name);
      }
      async function fail() {
        const promise = late(new Error('made here'));
        promise.catch(() => tick('other'));
        try {
          await promise;
        } finally {
          order.push('finally');
        }
      }
      try {
        await fail();
      } catch (error) {
        await tick('own');
        console.log(order.join(), error.stack, String(fail));
      }`,
  });
  const [plain, debugged] = await Promise.all([
    files.node(['main.mjs']),
    files.tsbug(['--batch', '--no-stop', 'main.mjs']),
  ]);
  assert.match(plain.stdout, /^finally,other/);
  assert.deepEqual(debugged, plain);
});

test('a throw under finally has the objects as they were, and the others as themselves', async () => {
  const { replies } = await project({
    'a.ts': `
      class Box { #size = 2; size() { return this.#size; } }
      async function inner(list: number[], box: Box) {
        await 0;
        throw new Error('deep');
      }
      async function outer() {
        const list = [1, 2, 3];
        try {
          await inner(list, new Box());
        } finally {
          list.length = 0;
        }
      }
      outer();`,
  }).debug(['--no-stop', 'a.ts'], ['p list', 'p list.map((n) => n * 2)', 'p box.size()']);
  assert.deepEqual(replies.slice(0, 3), ['[ 1, 2, 3 ]', '[ 2, 4, 6 ]', '2']);
});

test('a throw under finally is kept beside a variable that has no value yet', async () => {
  const { replies, stderr } = await project({
    'a.mjs': `
      function run(list) {
        try {
          throw new Error('early');
        } finally {
          list.length = 0;
        }
        const late = {};
        return () => late;
      }
      run([1, 2]);`,
  }).debug(['--no-stop', 'a.mjs'], ['p list']);
  assert.equal(replies[0], '[ 1, 2 ]');
  assert.doesNotMatch(stderr, /Internal error/);
});

test('AsyncLocalStorage gives the store of the throw, and the program keeps its own', async () => {
  const { replies, stdout } = await project({
    'a.mjs': `
      import { AsyncLocalStorage } from 'node:async_hooks';
      const als = new AsyncLocalStorage();
      const error = await als.run('req-1', async () => {
        await 0;
        throw new Error('x');
      }).catch((error) => error);
      als.run('req-2', () => {
        debugger;
        console.log('after', als.getStore());
      });
      throw error;`,
  }).debug(
    ['--no-stop', 'a.mjs'],
    ['origin error', 'p als.getStore()', 'origin back', 'p als.getStore()', 'c', 'p als.getStore()'],
  );
  assert.deepEqual([replies[1], replies[3], replies[5]], ["'req-1'", "'req-2'", "'req-1'"]);
  assert.match(stdout, /after req-2/);
});

test('a rejection that V8 does not announce is found by catch, in a catch block, and at the top level', async () => {
  const files = project({
    'main.mjs': `
      import { thenable } from 'late';
      async function load(name) {
        await thenable();
      }
      async function guarded(name) {
        try {
          await thenable();
        } catch (error) {
          debugger;
        }
      }
      await load('caught').catch(() => {});
      await guarded('origin');
      const last = 'top';
      await thenable();`,
  });
  const caught = await files.debug('main.mjs', ['catch RangeError', 'c', 'p name', 'c!']);
  assert.deepEqual([caught.stops[1], caught.replies[2]], ['main.mjs:3', "'caught'"]);
  const { stops, replies } = await files.debug(['--no-stop', 'main.mjs'], ['origin', 'p name', 'c', 'p last']);
  assert.deepEqual([stops, replies[1], replies[3]], [['main.mjs:9', 'main.mjs:7', 'main.mjs:15'], "'origin'", "'top'"]);
});

for (const value of ['SHARED', "'a string'"]) {
  test(`a crash with ${value} does not show a later throw of it that was dealt with`, async () => {
    const { replies } = await project({
      'main.mjs': `
        const SHARED = new Error('shared');
        function boom(which) {
          throw ${value};
        }
        await 0;
        try {
          boom('real');
        } finally {
          try {
            boom('cleanup');
          } catch (error) {
            debugger;
          }
        }`,
    }).debug(['--no-stop', 'main.mjs'], ['origin', 'p which', 'c', 'p which']);
    assert.deepEqual([replies[1], replies[3]], ["'cleanup'", "'real'"]);
  });
}

for (const file of ['main.mjs', 'main.mts']) {
  test(`no step ends in the code that marks an await (${file})`, async () => {
    const { stops, replies } = await project({
      [file]: `
        async function inner(given) {
          const first = await given;
          await 1;
          console.log(first);
        }
        async function outer() {
          try {
            await inner(1);
          } finally {
            await inner(2);
          }
          console.log('between');
        }
        await outer();
        console.log('end');`,
    }).debug(file, ['tbreak 4', 'c', 'finish 0', 'p first', 'finish', 'next', 'finish']);
    assert.deepEqual(
      stops,
      [14, 4, 5, 10, 12, 15].map((line) => `${file}:${line}`),
    );
    assert.equal(replies[3], '1');
  });
}
