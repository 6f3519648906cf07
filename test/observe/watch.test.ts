import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { Project } from '../support/project';

/** Each change as `FROM>TO@LINE`, and each ending as a word. */
function news(stdout: string) {
  const change =
    /^Watchpoint \d+: .* changed from (.*) to (.*)\nChanged by (?:\S+:(\d+)|(skipped)).*(?:\nor by \S+:(\d+))?/;
  const pattern = new RegExp(`${change.source}|^Watchpoint .*(deleted|still watched)`, 'gm');
  return [...stdout.matchAll(pattern)].map(
    ([, from, to, line, skipped, other, ending]) =>
      ending ?? `${from}>${to}@${line ?? skipped}${other ? `|${other}` : ''}`,
  );
}

/** Runs the commands, and then continues from every stop. */
async function watching(files: Record<string, string>, commands: string[]) {
  const project = new Project(files);
  const all = ['set noautolist', ...commands, ...Array(20).fill('continue')];
  const run = await project.debug(['--quit', Object.keys(files)[0]], all);
  assert.equal(run.stderr, '');
  return { ...run, news: news(run.stdout) };
}

const LIBRARY = {
  'node_modules/lib/index.js': `
    exports.set = (object, value) => { object.n = value; };
    exports.later = (object, value) => new Promise((done) => setTimeout(() => done(object.n = value)));
    exports.last = (object, value) => setTimeout(() => { object.n = value; });
    exports.retry = (work) => { try { work(1); } catch { work(2); } };`,
};

for (const name of ['main.cjs', 'main.mts']) {
  const header = name.endsWith('.cjs') ? "const lib = require('lib');" : "import lib from 'lib';";

  describe(`watch in ${name}`, { concurrency: 2 }, () => {
    test('a property is blamed on the line that changed it, wherever that is', async () => {
      const program = `
        ${header}
        const box = { n: 0 };
        function lastLine(target) {
          target.n = 1;
        }
        function two() {
          return 2;
        }
        function seven() {
          for (const item of [7]) return item;
        }
        async function later() {
          box.n = await lib.later({}, 4);
          await lib.later(box, 5);
          setTimeout(() => {
            box.n = 6;
          });
          setTimeout(() => {
            box.n = seven();
            lib.last(box, 8);
          });
        }
        lastLine(box);
        box.n = two();
        lib.set(box, 3);
        later();`;
      const run = await watching({ [name]: program, ...LIBRARY }, ['continue 23', 'watch box.n']);
      assert.deepEqual(run.news, [
        '0>1@4',
        '1>2@24',
        '2>3@25',
        '3>4@13',
        '4>5@skipped',
        '5>6@16',
        '6>7@19',
        '7>8@skipped',
      ]);
      assert.equal(run.replies[2], 'Created watchpoint 1 on box.n = 0');
      assert.match(
        run.replies[3],
        /^Watchpoint 1: box.n changed from 0 to 1\nChanged by main\.\w+:4 target.n = 1;\nAt /,
      );
    });

    test('a local is read in its own call under recursion, and the watch ends with it', async () => {
      const program = `
        function sum(depth) {
          let total = depth;
          if (depth > 0) total += sum(depth - 1);
          total *= 10;
          return total;
        }
        sum(3);
        sum(3);`;
      const run = await watching({ [name]: program }, ['tbreak 3 if depth === 2', 'continue', 'watch total']);
      assert.deepEqual(run.news, ['2>12@3', '12>120@4', 'deleted']);
      assert.match(run.stdout, /^Watchpoint 1 on total is deleted: the call of sum has ended\.$/m);
    });

    test('of concurrent async calls with equal locals, only the watched one counts', async () => {
      const program = `
        let turn = 0;
        async function work() {
          let mine = 0;
          mine = await Promise.resolve(++turn);
          await new Promise((resolve) => setImmediate(resolve));
          mine += 10;
          await null;
          mine += 100;
        }
        Promise.all([1, 2, 3].map(work));`;
      const run = await watching({ [name]: program }, ['tbreak 4 if turn === 1', 'continue', 'watch mine']);
      assert.deepEqual(run.news, ['0>2@4', '2>12@6', '12>112@8', 'deleted']);
    });

    test('a generator is followed across yield, and twins end the watch instead of confusing it', async () => {
      const program = `
        function* count(step) {
          let n = 0;
          while (n < 2 * step) {
            yield n;
            n += step;
          }
        }
        const [a, b] = [count(1), count(5)];
        for (let i = 0; i < 3; i++) a.next(), b.next();
        const twins = [count(7), count(7)];
        for (let i = 0; i < 3; i++) twins.forEach((twin) => twin.next());`;
      const commands = [
        'tbreak 3 if step === 5',
        'continue',
        'watch n',
        'tbreak 3 if step === 7',
        'c',
        'c',
        'c',
        'watch n',
      ];
      const run = await watching({ [name]: program }, commands);
      assert.deepEqual(run.news, ['0>5@5', '5>10@5', 'deleted', 'deleted']);
      assert.match(run.stdout, /Watchpoint 2 on n is deleted: two suspended calls of count have the same locals/);
    });

    test('a closure may change a local, a shadowing name may not, and a throw ends the call', async () => {
      const program = `
        ${header}
        lib.retry((attempt) => {
          let seen = 0;
          [1, 2].forEach((item) => {
            seen += item;
          });
          for (let seen = 50; seen < 52; seen++) String(seen);
          if (attempt === 1) throw new Error('again');
        });`;
      const run = await watching({ [name]: program, ...LIBRARY }, ['continue 4', 'watch seen']);
      assert.deepEqual(run.news, ['0>1@5', '1>3@5', 'deleted']);
    });

    test("a loop's variables are followed from pass to pass, and a path outlives its call", async () => {
      const program = `
        function setUp(options = {}) {
          const state = { ready: false };
          for (let i = 0; i < 2; i++) {
            const twice = i * 2 + 1;
            String(twice);
          }
          setTimeout(() => (state.ready = true));
        }
        setUp();`;
      const run = await watching({ [name]: program }, ['continue 5', 'watch i', 'watch twice', 'watch state.ready']);
      const changes = ['0>1@3', '1>3@4', '1>2@3'];
      assert.deepEqual(run.news, [...changes, 'deleted', 'deleted', 'still watched', 'false>true@7']);
    });

    test("a class's initialisers are not blamed for what its maker does", async () => {
      const program = `
        const shop = {};
        class Cart {
          static made = 0;
          total = 0;
        }
        shop.cart = new Cart();`;
      const run = await watching({ [name]: program }, ['continue 6', 'watch shop.cart?.total']);
      assert.deepEqual(run.news, ['undefined>0@6']);
    });

    test('the last line of the program stops too, and an assignment at the prompt is no change', async () => {
      const program = `
        let total = 1;
        total = 2;
        String(total);
        total += 1;`;
      const run = await watching({ [name]: program }, [
        'next',
        'watch total',
        'next',
        'total = 40',
        'continue',
        'p total',
      ]);
      assert.deepEqual(run.news, ['1>2@2', '40>41@4']);
      assert.equal(run.replies[6], '41');
    });
  });
}

describe('watches that last', { concurrency: 2 }, () => {
  const FILES = {
    'main.cjs': `
      const counter = require('./counter.cjs');
      globalThis.hits = 1;
      console.log('between');
      counter.bump();
      hits++;`,
    'counter.cjs': `
      let count = 0;
      exports.bump = () => {
        count++;
      };`,
  };

  test('tracevar reports in order with the output, without stopping, also after the input ends', async () => {
    const project = new Project(FILES);
    const args = ['--batch', '--no-stop', '-e', 'tracevar hits', '-e', 'tracevar counter.cjs:count', 'main.cjs'];
    const run = project.transcript(await project.tsbug(args));
    assert.deepEqual(news(run.stdout), ['undefined>0@1', 'undefined>1@2', '0>1@3', '1>2@5']);
    assert.match(run.stdout, /globalThis.hits = 1;\nbetween\nWatchpoint 2/);
    assert.deepEqual([run.stderr, run.status], ['', 0]);
  });

  test('tracevar stops on request, and untracevar and unwatch end a watch', async () => {
    const run = await watching(FILES, [
      'tr hits stop',
      'watch counter.cjs:count',
      'c',
      'unwatch 2',
      'c',
      'untr hits',
      'watch',
    ]);
    assert.deepEqual(run.news, ['undefined>0@1', 'undefined>1@2']);
    assert.equal(run.replies[7], 'No watchpoints.');
  });

  test('restart and save keep those on globals and files, and drop those on a call', async () => {
    const project = new Project({
      'main.cjs': `
        let total = 0;
        function add(amount) {
          total += amount;
        }
        add(5);`,
    });
    const commands = ['c 3', 'watch total', 'watch amount', 'tr hits', 'info watch', 'save saved', 'restart', 'c', 'c'];
    const first = await project.debug('main.cjs', commands);
    const listed = [
      'Num Stop What',
      '1   y    total in main.cjs = 0',
      '2   y    amount in add = 5',
      '3   n    hits = undefined',
    ];
    assert.equal(first.replies[4], listed.join('\n'));
    assert.deepEqual(news(first.stdout), ['deleted', 'undefined>0@1', '0>5@3']);
    const saved = project.relative(readFileSync(project.path('saved'), 'utf8'));
    assert.match(saved, /^watch "main.cjs":total\ntracevar hits nostop\nset /);
    const second = await project.debug('main.cjs', ['source saved', 'c', 'c']);
    assert.equal(news(second.stdout).at(-1), '0>5@3');
    assert.equal(first.stderr + second.stderr, '');
  });

  test('a worker has a global of its own watched', async () => {
    const files = {
      'main.cjs': "new (require('node:worker_threads').Worker)('./worker.cjs');\n",
      'worker.cjs': 'globalThis.hits = 7;\n',
    };
    const run = await watching(files, ['tracevar hits stop']);
    assert.deepEqual(run.news, ['undefined>7@1']);
    assert.match(run.stdout, /^Thread 2/m);
  });

  test('what cannot be watched is refused, and no getter runs unasked', async () => {
    const project = new Project({
      'main.cjs': `
        const box = { inner: { get spy() { console.log('getter ran'); } } };
        ((local) => {
          box.inner = Object.create(Object.prototype, Object.getOwnPropertyDescriptors(box.inner));
        })();`,
    });
    const refusals = {
      'watch boks': /boks is not defined/,
      'watch box.n = 1': /must not assign/,
      'watch [box]': /new value each time/,
      'watch a b': /does not parse/,
      'watch other.js:x': /no file other.js/,
      'watch main.cjs:x': /names no variable/,
      'tracevar a.b': /takes a name/,
      'tracevar local': /is a local here/,
      'unwatch 9': /no watchpoint 9/,
      'untracevar x': /not being traced/,
    };
    const run = await project.debug('main.cjs', ['c 3', ...Object.keys(refusals), 'watch box.inner', 'c']);
    const errors = run.stderr.trimEnd().split('\n');
    Object.values(refusals).forEach((pattern, index) => assert.match(errors[index], pattern));
    assert.match(run.stdout, /to { spy: \[Getter\] } \(another value that prints the same\)/);
    assert.doesNotMatch(run.stdout, /^getter ran/m);
  });

  test('it works under byebug()', async () => {
    const project = new Project({
      'main.cjs': `
        const { byebug } = require('tsbug');
        async function main(cart) {
          let sum = 0;
          byebug();
          sum += await Promise.resolve(3);
          cart.total = sum;
        }
        main({ total: 0 });`,
    }).link('tsbug');
    const env = { TSBUG_COMMANDS: 'watch sum; watch cart.total; c; c; c' };
    const run = project.transcript(await project.node(['main.cjs'], { env }));
    assert.deepEqual(news(run.stdout).sort(), ['0>3@5', '0>3@6', 'deleted', 'still watched']);
    assert.deepEqual([run.stderr, run.status], ['', 0]);
  });
});

test('a change just after a return through finally is not put down to the finally block alone', async () => {
  const code = `
    function next(v) {
      try {
        return v + 1;
      } finally {
        v = 0;
      }
    }
    let total = 0;
    total = next(total);
    console.log(total);`;
  assert.deepEqual((await watching({ 'a.js': code }, ['continue 9', 'watch total'])).news, ['0>1@5|9']);
});
