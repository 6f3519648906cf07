import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, stopsIn } from '../support/project';

const FAIL = `
  export function fail(input: number): never {
    const secret = input * 2;
    throw new RangeError('boom');
  }
  export function throwText(input: number) {
    const secret = input * 2;
    throw 'boom';
  }
  export function reject(input: number) {
    const secret = input * 2;
    return Promise.reject(new Error('boom'));
  }
  export function emitError(emitter, input: number) {
    const secret = input * 2;
    emitter.emit('error', new Error('boom'));
  }
  export function callPackage(parse, input: number) {
    const secret = input * 2;
    parse(secret);
  }`;

const FILES = {
  'fail.ts': FAIL,
  'node_modules/strict/index.js': 'module.exports = function parse(given) {\n  throw new Error("boom");\n};',
};

// How the program crashes, and the line of fail.ts that must open. The call that leads there passes 21.
const CRASHES: Record<string, [system: string, code: string, line: number]> = {
  CommonJS: ['commonjs', 'fail(21);', 3],
  'the top level of an ES module': ['module', 'fail(21);', 3],
  'the code after a top-level await': ['module', 'await null; fail(21);', 3],
  'a timer': ['commonjs', 'setTimeout(() => fail(21));', 3],
  'an event handler': ['module', 'process.on("beforeExit", () => fail(21));', 3],
  'a floating promise': ['commonjs', '(async () => { await null; fail(21); })();', 3],
  'Promise.reject': ['module', 'reject(21);', 11],
  'an error event with no listener': ['commonjs', 'emitError(new (require("events"))(), 21);', 15],
  'a rethrow': ['commonjs', 'try { fail(21); } catch (error) { throw error; }', 3],
  'a rethrow after an await': [
    'module',
    'try { await (async () => fail(21))(); } catch (error) { await null; throw error; }',
    3,
  ],
  'a thrown string': ['module', 'throwText(21);', 7],
  'a rejected string': ['commonjs', '(async () => throwText(21))();', 7],
  'a throw inside a package': ['module', 'callPackage((await import("strict")).default, 21);', 19],
  'the last of several errors': [
    'module',
    'try { fail(1); } catch {} try { fail(21); } finally { try { fail(2); } catch {} }',
    3,
  ],
  'a handler that throws again': [
    'commonjs',
    'process.on("unhandledRejection", (error) => { throw error; }); (async () => fail(21))();',
    3,
  ],
};

for (const [name, [system, code, line]] of Object.entries(CRASHES)) {
  test(`a crash from ${name} opens where it was thrown, and is reported once`, async () => {
    const file = 'main.ts';
    const main = `import { fail, throwText, reject, emitError, callPackage } from './fail.ts';\nconst outer = 'top';\n${code}`;
    const project = new Project({ ...FILES, 'package.json': JSON.stringify({ type: system }), [file]: main });
    const commands = ['p [input, secret]', 'var local', 'p String($error).endsWith("boom")', 'up', 'p outer', 'step'];
    const { stdout, stderr, status, opening, replies } = await project.debug(['--no-stop', file], commands);
    assert.deepEqual(stopsIn(opening), [`fail.ts:${line}`], stdout + stderr);
    assert.match(opening, /^Uncaught .*boom/m);
    assert.deepEqual([replies[0], replies[2], replies[4]], ['[ 21, 42 ]', 'true', "'top'"]);
    assert.match(replies[1], /input = 21\nsecret = 42$/);
    assert.deepEqual(stopsIn(`${replies[3]}\n`), [`${file}:3`]);
    assert.equal(stdout.split('(byebug:post-mortem) ').length, commands.length + 2);
    // For a thrown string, Node 26 prints a line of its loader before anything can see the error.
    assert.equal(
      stderr.replace(/^\nnode:internal.*\n.*\n +\^\n/, ''),
      '*** step cannot go on after a crash. "restart" runs the program again.\n',
    );
    assert.equal(status, 1);
  });
}

for (const [name, handler, line] of [
  ['throws the error on', 'process.on("uncaughtException", (error) => { throw error; });', 3],
  ['has a fault of its own', 'process.on("uncaughtException", () => throwText(21));', 7],
] as const) {
  test(`a handler for uncaught errors that ${name} is a crash, with Node's status for that`, async () => {
    const main = `import { fail, throwText } from './fail.ts';\n${handler}\nsetTimeout(() => { try { fail(21); } catch (error) { throw error; } });`;
    const project = new Project({ ...FILES, 'main.ts': main });
    const { stops, replies, stderr, status } = await project.debug(['--no-stop', 'main.ts'], ['p secret', 'quit']);
    assert.deepEqual([stops, replies[0], stderr, status], [[`fail.ts:${line}`], '42', '', 7]);
  });
}

test('a crash in a worker opens there, and not again in the parent that it ends', async () => {
  const project = new Project({
    'main.mjs': "import { Worker } from 'node:worker_threads';\nnew Worker('./worker.mjs', { workerData: 21 });",
    'worker.mjs':
      "import { workerData } from 'node:worker_threads';\n(function fail(input) {\n  throw new Error('boom');\n})(workerData);",
  });
  const { stops, replies, stderr, status } = await project.debug(
    ['--no-stop', '--quit', 'main.mjs'],
    ['p input', 'continue'],
  );
  assert.deepEqual([stops, replies[0], replies[1], stderr, status], [['worker.mjs:3'], '21', '', '', 1]);
  const left = await project.debug(['--no-stop', 'main.mjs'], []);
  assert.deepEqual([left.stderr, left.status], ['', 1]);
});

test('a syntax error in a file that is loaded later names its place', async () => {
  const project = new Project({ 'main.js': "const a = 1;\nrequire('./bad.js');", 'bad.js': 'let b;\nlet a = ;' });
  const { opening, stops } = await project.debug(['--no-stop', 'main.js'], []);
  assert.match(opening, /^Uncaught SyntaxError: .*\nThe syntax error is at bad.js:2\.\n/);
  assert.deepEqual(stops, ['main.js:2']);
});

test('where shows who awaited the function that threw', async () => {
  const project = new Project({
    'main.mjs': `
      async function inner() {
        await null;
        throw new Error('boom');
      }
      async function outer() {
        await inner();
      }
      await outer();`,
  });
  const { replies } = await project.debug(['--no-stop', 'main.mjs'], ['where', 'up']);
  assert.deepEqual(replies[0].match(/main.mjs:\d/g), ['main.mjs:3', 'main.mjs:6', 'main.mjs:8']);
  assert.deepEqual(stopsIn(`${replies[1]}\n`), ['main.mjs:6']);
});

const HANDLED = {
  catch: 'try { fail(); } catch {}',
  'a .catch that is attached later': 'const p = (async () => fail())(); queueMicrotask(() => p.catch(() => {}));',
  'an uncaughtException handler': 'process.on("uncaughtException", () => {}); setTimeout(fail); fail();',
  'an unhandledRejection handler': 'process.on("unhandledRejection", () => {}); Promise.reject(new Error());',
  'a domain': 'require("domain").create().on("error", () => {}).run(() => setTimeout(fail));',
  'a finally block that returns': '(() => { try { fail(); } finally { return; } })();',
  'a finally block that exits': 'try { fail(); } finally { process.exit(0); }',
  "a worker's error listener":
    'const w = require("worker_threads"); w.isMainThread ? new w.Worker(__filename).on("error", () => {}) : fail();',
};

for (const [name, code] of Object.entries(HANDLED)) {
  test(`there is no prompt for an error that is handled by ${name}`, async () => {
    const project = new Project({ 'main.js': `function fail() { throw new Error('boom'); }\n${code}` });
    const { stdout, stderr, status } = await project.debug(['--no-stop', '--quit', 'main.js'], []);
    assert.deepEqual({ stdout, stderr, status }, { stdout: '', stderr: '', status: 0 });
  });
}

test('process.exit(1) gives no prompt, and running out of memory is named', async () => {
  const project = new Project({
    'exit.js': 'process.exit(1);',
    'grow.js': 'const all = [];\nfor (;;) all.push(new Array(1e4).fill(1));',
  });
  const exited = await project.debug(['--no-stop', '--quit', 'exit.js'], []);
  assert.deepEqual([exited.stdout, exited.stderr, exited.status], ['', '', 1]);
  const grown = await project.debug(['--no-stop', '--quit', '--node-arg=--max-old-space-size=32', 'grow.js'], []);
  assert.match(grown.stderr, /\*\*\* The program ran out of memory, and was ended by SIG\w+\.\n$/);
});

test('a certain crash stops before finally blocks run, and any other shows copies from before they ran', async () => {
  const code =
    'const state = { open: true };\ntry {\n  throw new Error("boom");\n} finally {\n  state.open = false;\n}';
  const project = new Project({
    'main.cjs': `process.on('exit', () => (process.exitCode = 9));\n${code}`,
    'main.mjs': `await null;\n${code}`,
  });
  const live = await project.debug(['--no-stop', 'main.cjs'], ['p state', 'quit!']);
  assert.deepEqual([live.replies[0], live.status, /may have changed/.test(live.opening)], ['{ open: true }', 9, false]);
  const kept = await project.debug(['--no-stop', 'main.mjs'], ['p state', 'restart', 'continue', 'quit!']);
  assert.deepEqual([kept.replies[0], kept.status, /may have changed/.test(kept.opening)], ['{ open: true }', 1, true]);
  assert.deepEqual(kept.stops, ['main.mjs:4', 'main.mjs:4']);
});

test("the causes of an error are shown, and up reaches their frames; down reaches a package's", async () => {
  const project = new Project({
    ...FILES,
    'main.js': `
      function read(name) {
        require('strict')(name + '!');
      }
      function load(id) {
        try { read('config'); } catch (cause) {
          throw new Error('cannot load', { cause });
        }
      }
      load(7);`,
  });
  const { opening, replies } = await project.debug(
    ['--no-stop', 'main.js'],
    ['where', 'up 2', 'p name', 'set noskip; down; p given'],
  );
  assert.match(opening, /^Uncaught Error: cannot load\nCaused by: Error: boom\n/);
  assert.match(
    replies[0],
    /--> #0 +load\(id=7\) at main.js:6\n.*\n.* in Node .*\n +-- caused by Error: boom --\n +\.\.\. 1 frame in strict \(#\d+\)\n +#\d+ +read\(name='config'\) at main.js:2\n/,
  );
  assert.deepEqual([replies[2], replies[3].split('\n').at(-1)], ["'config'", "'config!'"]);
});

test('the message of a fatal error is shown also if it is a getter', async () => {
  const project = new Project({
    'main.js': 'class Lazy extends Error { name = "Lazy"; get message() { return "the cause"; } }\nthrow new Lazy();',
  });
  assert.match((await project.debug(['--no-stop', 'main.js'], [])).opening, /^Uncaught Lazy: the cause\n/);
});

test('a stack overflow opens in the function that recursed', async () => {
  const project = new Project({
    'main.ts': 'function dive(depth: number): number {\n  return dive(depth + 1) + 1;\n}\ndive(0);',
  });
  const { opening, replies, status } = await project.debug(['--no-stop', 'main.ts'], ['where 2', 'p $error.name']);
  assert.match(opening, /^Uncaught RangeError: Maximum call stack size exceeded\n/);
  assert.match(stopsIn(opening)[0], /^main\.ts:[12]$/);
  assert.match(replies[0], /#1 +dive.* at main\.ts:2$/);
  assert.deepEqual([replies[1], status], ["'RangeError'", 1]);
});

test('the frames of a throw are kept no longer than its error', async () => {
  const project = new Project({
    'main.mjs': `
      function fail(held) { throw new Error('boom'); }
      const refs = Array.from({ length: 10 }, () => {
        const held = {};
        try { fail(held); } catch {}
        return new WeakRef(held);
      });
      await new Promise(setImmediate);
      gc();
      console.log(refs.filter((ref) => ref.deref()).length);`,
  });
  assert.equal((await project.debug(['--no-stop', '--quit', '--node-arg=--expose-gc', 'main.mjs'], [])).stdout, '0\n');
});

test('one error object that is thrown twice opens at the throw that was fatal', async () => {
  const project = new Project({
    'main.mjs':
      'const NOT_FOUND = new Error("boom");\nfunction find(key) {\n  throw NOT_FOUND;\n}\ntry { find("first"); } catch {}\nfind("second");',
  });
  assert.equal((await project.debug(['--no-stop', 'main.mjs'], ['p key'])).replies[0], "'second'");
});

test('a throw on a line with a logpoint or a false condition is still seen, and logged once', async () => {
  const project = new Project({
    'main.mjs':
      'function f(a) {\n  const b = a.x.y;\n}\nfunction g(a) {\n  throw new Error(a);\n}\ntry { f({}); } catch {}\ng("last");',
  });
  const commands = ['log 2 a', 'log 5 a', 'break 5 if false', 'catch TypeError', 'continue', 'continue', 'p a'];
  const { replies } = await project.debug('main.mjs', commands);
  assert.match(replies[4], /^main.mjs:2: {}\nCatchpoint TypeError at main.mjs:2: TypeError/);
  assert.match(replies[5], /^main.mjs:5: 'last'\nUncaught Error: last/);
  assert.equal(replies[6], "'last'");
});

test('catch stops at a class and its subclasses, thrown or rejected; catch all passes over what packages handle', async () => {
  const project = new Project({
    'node_modules/lenient/index.js': `
      exports.quiet = () => { try { require('fs').readFileSync('/nowhere'); } catch {} };
      exports.loud = () => { throw new Error('loud'); };
      exports.guard = (callback) => { try { callback(); } catch {} };`,
    'main.ts': `
      import { quiet, loud, guard } from 'lenient';
      class AppError extends Error {}
      class DiskError extends AppError {}
      try { throw new TypeError('other'); } catch {}
      try { throw new DiskError('full'); } catch {}
      Promise.reject(new AppError('later')).catch(() => {});
      quiet();
      require('fs').existsSync('/nowhere');
      try { loud(); } catch {}
      guard(() => { throw 1; });
      try { throw 2; } catch {}`,
  });
  const commands = [
    'catch AppError',
    'continue',
    'p $error.message',
    'continue',
    'catch all; info catch',
    'continue',
    'continue',
    'catch off',
    'continue',
  ];
  const { stops, replies, stderr } = await project.debug('main.ts', commands);
  assert.deepEqual(stops, ['main.ts:1', 'main.ts:5', 'main.ts:6', 'main.ts:9', 'main.ts:10']);
  assert.deepEqual(
    [replies[2], replies[4], stderr],
    ["'full'", 'Catching all exceptions.\nCatching AppError\nCatching all', ''],
  );
});

test("a crash keeps its locals after tsx has missed its cache for many files, and Node's own throws", async () => {
  const names = Array.from({ length: 30 }, (_, index) => `./part${index}.cts`);
  const project = new Project({
    ...Object.fromEntries(names.map((name, index) => [name, `export const n: number = ${index};`])),
    'main.cts': `
      for (const name of ${JSON.stringify(names)}) require(name);
      try { require('fs').statSync('missing'); } catch {}
      function fail(n: number) {
        throw new Error('no');
      }
      try { fail(4); } catch (error) { setImmediate(() => { throw error; }); }`,
  });
  assert.equal((await project.debug(['--no-stop', 'main.cts'], ['p n'])).replies[0], '4');
});

for (const [what, code] of Object.entries({
  'a file that does not parse': 'require("./broken.cjs")',
  'a function that does not parse': 'require("vm").compileFunction("a b")',
  'a vm script': 'require("vm").runInThisContext("null.x")',
})) {
  test(`the error of ${what}, which Node's native code passes on, ends the program`, async () => {
    const project = new Project({
      'broken.cjs': 'a b',
      'main.cjs': `setTimeout(() => console.log('went on'), 500);\nsetTimeout(() => ${code}, 1);`,
    });
    const { stdout, stderr, status } = await project.tsbug(['--batch', '--no-stop', 'main.cjs']);
    assert.match(stdout, /^Uncaught (Syntax|Type)Error/);
    assert.deepEqual([stdout.includes('went on\n'), stderr, status], [false, '', 1]);
  });
}
