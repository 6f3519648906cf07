// Each case is a program, and a table of a command and the line that it must end on, with what else it must print.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NODE_MAJOR, Project, stopsIn } from '../support/project';

type Move = [command: string, line: number | string, printed?: RegExp];

const PACKAGE = `
  exports.apply = function apply(callback, value) {
    const doubled = value * 2;
    return callback(doubled);
  };
  exports.report = (callback) => { try { callback(); } catch (error) { return String(error); } };
  exports.quietly = (text) => { try { JSON.parse(text); } catch { return 'handled'; } };`;

const CASES: Record<string, { program: string; moves: Move[] }> = {
  'a step from the last line reaches the callback of a promise that is settled already': {
    program: `
      Promise.resolve().then(() => {
        globalThis.seen = 1;
      });
      globalThis.seen = 0;`,
    moves: [
      ['step', 4],
      ['step', 2],
    ],
  },
  'a statement that starts with a parenthesis is a line, also as the only one': {
    program: `
      function unused() {}
      (async () => {
        let n = 1;
        (function () {
          n++;
        })();
        ({ n } = { n: 3 });
        (await [n]).push(n);
      })();`,
    moves: [
      ['list =', 2],
      ['step', 3],
      ['break 7; next', 4],
      ['step', 5],
      ['continue', 7],
      ['next', 8],
    ],
  },
  'step goes between an async generator and its consumer': {
    program: `
      async function* count() {
        yield 1;
        yield 2;
      }
      (async () => {
        for await (const n of count()) {
          globalThis.seen = n;
        }
        globalThis.seen = 0;
      })();`,
    moves: [
      ['step', 6],
      ['step', 2],
      // From Node 26 on, V8 pauses in the loop's head as it takes an item, and not as it asks for one.
      ...(NODE_MAJOR >= 26 ? [6, 7, 3] : [7, 6, 3, 7]).map((line): Move => ['step', line]),
    ],
  },
  "step goes on in an async generator after its consumer has called Node's code": {
    program: `
      async function* count() {
        yield 1;
        globalThis.seen = 2;
      }
      (async () => {
        for await (const n of count()) {
          new URL('file:/' + n);
        }
      })();`,
    moves: [6, 2, ...(NODE_MAJOR >= 26 ? [6, 7, 3] : [7, 6, 3])].map((line): Move => ['step', line]),
  },
  'step enters a generator that no call runs, and follows yield* to the consumer': {
    program: `
      function* inner() {
        globalThis.seen = 1;
        yield 1;
      }
      const outer = function* () {
        yield* inner();
      };
      const make = () => {
        return inner();
      };
      const all = [...make()];
      const [first] = inner();
      const running = outer();
      running.next();
      globalThis.seen = all.length + first;`,
    moves: [8, 11, 9, 2, 3, 12, 2, 3, 13, 14, 6, 2, 3, 15].map((line): Move => ['step', line]),
  },
  'a step goes on from a callback that returns through for…of': {
    program: `
      setTimeout(() => {
        setImmediate(() => {
          globalThis.seen = 1;
        });
        for (const n of [1]) {
          return n;
        }
      });`,
    moves: [
      ['continue 6', 6],
      ['next', 3],
    ],
  },
  'finish shows the value of a promise that an async function has returned': {
    program: `
      async function forward() {
        return new Promise((resolve) => setImmediate(resolve, 42));
      }
      (async () => {
        const value = await forward();
        globalThis.seen = value;
      })();`,
    moves: [
      ['tbreak 2; continue', 2],
      ['finish', 6, /Return value is: 42\n/],
    ],
  },
  'a step out of an async generator ends in the call that has resumed it': {
    program: `
      async function* count() {
        yield 1;
      }
      count().next();
      globalThis.seen = 0;`,
    moves: [
      ['continue 2', 2],
      ['up', 4],
      ['next', 5],
    ],
  },
  "step enters a promise's executor, and a callback of Node's forEach": {
    program: `
      new Promise((resolve) => {
        resolve(1);
      });
      new URLSearchParams('a=1').forEach((value) => {
        globalThis.seen = value;
      });`,
    moves: [
      ['step', 2],
      ['step', 4],
      ['step', 5],
    ],
  },
  'next and finish stay in their call through recursion': {
    program: `
      function factorial(n) {
        if (n <= 1) return 1;
        const rest = factorial(n - 1);
        return n * rest;
      }
      const result = factorial(4);
      console.log(result);`,
    moves: [
      ['step', 2],
      ['next', 3],
      ['step', 2],
      ['next 2', 4],
      ['frame', 4, /factorial\(n=3\)/],
      ['finish', 4, /is: 6\n/],
      ['finish', 7, /is: 24\n/],
    ],
  },
  'next counts in the selected frame, finish N returns from N, and finish 0 stops before the return': {
    program: `
      function inner() {
        return 1;
      }
      function outer() {
        const a = inner();
        return a + inner();
      }
      let total = outer();
      total += outer();
      total += outer();
      console.log(total);`,
    moves: [
      ['step 2', 2],
      ['up', 5],
      ['next', 6],
      ['step', 2],
      ['finish 2', 9, /is: 2\n/],
      ['step', 5],
      ['finish 0', 6, /is: 2\n/],
      ['tbreak 11; return 40', 11],
      ['p total; frame', 11, /^44\n/],
    ],
  },
  'lines that call nothing are not missed once the last breakpoint of their function is gone': {
    program: `
      let a = 0;
      let b = 0;
      let c = 0;
      function count() {
        let sum = 0;
        for (let i = 0; ; i++) {
          sum += i;
          if (sum > 2) break;
        }
      }
      count();`,
    moves: [
      ['step', 2],
      ['step', 3],
      ['continue 5', 5],
      ['next', 6],
      ['break 7; continue', 7],
      ['delete 1; next', 8],
      ['tbreak 7; continue', 7],
      ['break 8; continue', 8],
    ],
  },
  'a loop on one line is one line, however long it runs, and until leaves a loop': {
    program: `
      let sum = 0;
      for (let i = 0; i < 3e6; i++) sum += i;
      for (let i = 0; i < 3e6; i++) sum -= i;
      for (let i = 0; i < 3e6; i++) {
        sum++;
      }
      while (true) {
        if (++sum > 3e6 + 2) break;
      }
      console.log(sum);`,
    moves: [
      ['next', 2],
      ['next', 3],
      ['step', 4],
      ['next', 5],
      ['until', 8],
      ['next', 8],
      ['step', 8],
      ['next', 10],
    ],
  },
  'each pass of an endless loop on one line is a step': {
    program: `
      let count = 0;
      while (true) count++;`,
    moves: [
      ['next', 2],
      ['next', 2],
      ['step', 2],
      ['next; p count', 2, /^3$/m],
    ],
  },
  'so is each pass of one that has several statements, calls and waits': {
    program: `
      let count = 0;
      (async () => {
        for (;;) { await null; count = Math.abs(count) + 1; }
      })();`,
    moves: [
      ['continue 3', 3],
      ['next', 3],
      ['next; p count', 3, /^2$/m],
    ],
  },
  'no step is lost at a return through finally or for…of': {
    program: `
      function find(items) {
        for (const item of items) {
          try {
            if (item > 1) return item * 10;
          } finally {
            items.seen = item;
          }
        }
      }
      function first(items) {
        for (const item of items) return String(item);
      }
      const a = find([1, 2]);
      const b = find([2]);
      const c = first([3]);
      const d = first([4]);
      console.log(a, b, c, d);`,
    moves: [
      ['step', 2],
      ['finish', 14, /is: 20\n/],
      ['step 3', 6],
      ['next', 15],
      ['step', 11],
      ['next', 16],
      ['step', 11],
      ['finish', 17, /is: '4'\n/],
    ],
  },
  'the value of such a return is never guessed': {
    program: `
      function each(make) {
        for (const item of [1]) return make(item);
      }
      function spoiled() {
        try { return 1; } finally { null.x; }
      }
      each(() => Math.random() < 2);
      each(() => new Date());
      each(() => console.log('once'));
      try { spoiled(); } catch {
        console.log(typeof Math.random(), typeof Date.now());
      }`,
    moves: [
      ['step', 2],
      ['finish', 8, /not available/],
      ['step', 2],
      ['finish', 9, /not available/],
      ['step', 2],
      ['finish', 10, /^once\nThe return value is not/],
      ['step', 5],
      ['finish', 11, /^\[/],
      ['continue', 'the end', /^number number/],
    ],
  },
  'a return is a line, also when it has nothing to work out, and so is the line after an early one': {
    program: `
      function clean(text) {
        if (!text) return text;
        text = text + '!';
        const result = text.trim();
        return result;
      }
      clean('a');
      clean('b');
      console.log('end');`,
    moves: [
      ['step 2', 3],
      ['next 2', 5],
      ['p result; next', 8, /^'a!'/],
      ["break 3; break 5 if result === 'b!'; continue", 3],
      ['continue', 5],
      ['finish', 9, /is: 'b!'/],
      ['set nokeepvars; delete 2; restart; continue', 3],
    ],
  },
  'a throw leads to the catch block of the caller, and finish then has no value': {
    program: `
      function fail() {
        throw new Error('no');
      }
      for (const pass of [1, 2, 3]) {
        try {
          fail();
        } catch (error) {
          error.pass = pass;
        }
      }`,
    moves: [
      ['next', 6],
      ['next', 8],
      ['step 3', 2],
      ['next', 8],
      ['step 3', 2],
      ['finish', 8, /^\[/],
    ],
  },
  "next and finish from a throw go to the caller, and not into what a package's handler calls": {
    program: `
      const { report } = load('package');
      const error = { toString() {
        return 'text';
      } };
      function fail() {
        throw error;
      }
      report(fail);
      report(fail);
      report(fail);
      console.log('end');`,
    moves: [
      ['continue 6', 6],
      ['next', 9],
      ['step', 6],
      ['finish', 10],
      ['catch all; continue', 6],
      ['next', 11],
    ],
  },
  'a throw that is handled further in does not end a next': {
    program: `
      const { quietly } = load('package');
      function careful() {
        try { null.x; } catch { return quietly('{'); }
      }
      careful();
      careful();
      console.log('end');`,
    moves: [
      ['next', 5],
      ['next', 6],
      ['next', 7],
    ],
  },
  'next over await stays in its call while others are in flight, and finish reaches the awaiter': {
    program: `
      const sleep = (turns) => new Promise((resolve) => (turns ? setImmediate(() => resolve(sleep(turns - 1))) : resolve()));
      async function work(id, turns) {
        await sleep(turns);
        try { JSON.parse('{'); } catch {}
        await sleep(turns);
        return id;
      }
      async function job(id, turns) {
        const result = await work(id, turns);
        return result;
      }
      async function main() {
        const all = await Promise.all([job('a', 1), job('b', 5), job('c', 2), job('d', 4)]);
        console.log(all);
      }
      main();`,
    moves: [
      ["tbreak 3 if id === 'b'; continue", 3],
      ['next', 4],
      ['next 2', 6],
      ['where; frame', 6, /work\(id='b'.*job.* at main\.\w+:9\n.*main.* at main\.\w+:13\n/s],
      ['finish', 10, /is: 'b'\n/],
      ['frame', 10, /job\(id='b'/],
      ['finish', 14, /is: 'b'\n/],
    ],
  },
  'step goes between a generator and its consumer, and next stays in the generator': {
    program: `
      function* count() {
        yield 1;
        yield 2;
        yield 3;
      }
      const numbers = count();
      const a = numbers.next();
      const b = numbers.next();
      const c = numbers.next();
      console.log(a, b, c);`,
    moves: [
      ['step 2', 2],
      ['step', 8],
      ['step', 3],
      ['next', 4],
      ['step', 10],
    ],
  },
  'for await steps as any loop does': {
    program: `
      async function* source() {
        yield 1;
        yield 2;
      }
      async function main() {
        for await (const item of source()) {
          console.log(item);
        }
        console.log('end');
      }
      main();`,
    moves: [
      ['step', 6],
      ['next', 7],
      ['next', 6],
      ['next', 7],
      ['until', 9],
    ],
  },
  "step passes through Node's code and packages to callbacks, and finish passes back": {
    program: `
      const emitter = new (load('node:events'))().on('ping', (n) => {
        globalThis.seen = n;
      });
      const { apply } = load('package');
      emitter.emit('ping', 1);
      const doubled = apply((value) => {
        return value + 1;
      }, 2);
      [1, 2].map((n) => {
        return n;
      });
      console.log(doubled);
      setImmediate(() => {
        console.log('later');
      });`,
    moves: [
      ['next 2', 5],
      ['step', 2],
      ['step', 6],
      ['step', 7],
      ['finish', 9, /is: 5\n/],
      ['step', 10],
      ['step', 10],
      ['step', 12],
      ['step', 13],
      ['step', 14],
    ],
  },
  'a breakpoint in a package stops, and stepping then works there; skip is a setting': {
    program: `
      const { apply } = load('package');
      apply(String, 1);
      apply(String, 2);
      apply(String, 3);`,
    moves: [
      ['tbreak package/index.js:2; continue', 'node_modules/package/index.js:2'],
      ['next', 'node_modules/package/index.js:3'],
      ['finish', 3],
      ['step', 4],
      ['set noskip; step', 'node_modules/package/index.js:2'],
    ],
  },
  'steps go on across the load of a module': {
    program: `
      async function main() {
        const first = load('./first.cjs');
        const second = await import('./second.mjs');
        const third = load('./third.cjs');
        console.log(first, second, third);
      }
      main();`,
    moves: [
      ['break unloaded.js:1; step', 2],
      ['next', 3],
      ['next', 4],
      ['step', 'third.cjs:1'],
      ['step', 5],
    ],
  },
  'skip leaves a breakpoint in a loop, and continue! ignores all stops': {
    program: `
      for (let i = 0; i < 200; i++) {
        globalThis.last = i;
      }
      debugger;
      debugger;`,
    moves: [
      ['break 2; continue', 2],
      ['continue', 2],
      ['skip', 4],
      ['p last; continue!', 'the end', /^199\nThe program exited/],
    ],
  },
};

const LOADERS = {
  cjs: 'load = require',
  mts: "load = (await import('node:module')).createRequire(import.meta.url)",
};

for (const [extension, loader] of Object.entries(LOADERS)) {
  for (const [name, { program, moves }] of Object.entries(CASES)) {
    test(`${name} (${extension})`, async () => {
      const project = new Project({
        [`main.${extension}`]: program,
        [`setup.${extension === 'cjs' ? 'cjs' : 'mjs'}`]: `globalThis.${loader};`,
        'node_modules/package/index.js': PACKAGE,
        'first.cjs': 'exports.a = 1;',
        'second.mjs': 'export const b = 2;',
        'third.cjs': 'exports.c = 3;',
      });
      const setUp = extension === 'cjs' ? ['-r', './setup.cjs'] : ['--node-arg=--import=./setup.mjs'];
      const { replies, stderr } = await project.debug(
        [...setUp, `main.${extension}`],
        [...moves.map(([command]) => command), 'quit!'],
      );
      const places = replies.slice(0, moves.length).map((reply) => stopsIn(`${reply}\n`).at(-1) ?? 'the end');
      const expected = moves.map(([, line]) => (typeof line === 'number' ? `main.${extension}:${line}` : line));
      assert.deepEqual(places, expected, `${places.join(' ')}\n${expected.join(' ')}\n${stderr}`);
      moves.forEach(([, , printed], index) => printed && assert.match(replies[index], printed));
      assert.equal(stderr, '');
    });
  }
}

for (const [name, how] of [
  ['late.cts', 'require(`./late-${i}.cts`)'],
  ['late.mts', 'await import(`./late-${i}.mts`)'],
]) {
  test(`a breakpoint on the first line of a module loaded by ${how.split('(')[0]} is hit 50 times out of 50`, async () => {
    const extension = name.split('.')[1];
    const names = Array.from({ length: 50 }, (_, i) => `late-${i}.${extension}`);
    const project = new Project(
      Object.fromEntries(names.map((file, i) => [file, `export const value: number = ${i};`])),
    );
    project.write(`main.${extension}`, `for (let i = 0; i < 50; i++) ${how};`);
    const { stops } = await project.debug(`main.${extension}`, [
      ...names.map((file) => `break ${file}:1`),
      ...names.map(() => 'continue'),
    ]);
    assert.deepEqual(
      stops.slice(1),
      names.map((file) => `${file}:1`),
    );
  });
}
