import assert from 'node:assert/strict';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { NODE_MAJOR } from '../support/project';
import { attachTo, logOf, projectWith } from './programs';

const TSX = ['--import', 'tsx'];
const UTIL = 'export const double = (n) => n * 2;\n';
const PROGRAM = `
  import { trace, trace as show } from 'tsbug/debuglog';
  import { double as twice } from './util.js';
  const x = 100;
  function add(x, y) {
    trace('x + y');
    show('twice(x) as number');
    trace(() => twice(x)  +  y);
    for (const item of [3]) { const square = item * item; trace('square'); }
    trace('later');
    const later = twice(y);
    trace('nothing'); trace('x +'); trace('x = 5');
    return later;
  }
  class Box { #size = 4; log() { trace('this.#size'); return this.#size; } field = trace('1 + 1'); }
  const down = (n) => n && (down(n - 1), trace('n'));
  add(1, 2); new Box().log(); down(2);
  (async (value) => { await 0; trace('await value'); return value; })(Promise.resolve(x));
`;

function assertLogged(project) {
  const lines = logOf(project);
  // Node 22 cannot evaluate in a field of a class.
  assert.match(lines.splice(8, 1)[0], /^1 \+ 1 (== 2$|was not evaluated: this version of Node)/);
  assert.deepEqual(lines, [
    'x + y == 3',
    'twice(x) as number == 2',
    'twice(x)  +  y == 4',
    'square == 9',
    'later was not evaluated: later is not initialised yet',
    'nothing threw ReferenceError: nothing is not defined',
    'x + was not evaluated: SyntaxError: Unexpected token',
    'x = 5 was not evaluated: it would assign to x',
    'this.#size == 4',
    'n == 1',
    'n == 2',
    'await value == 100',
  ]);
}

for (const [how, type, args] of [
  ['plain node', 'module', ['app.js']],
  ['tsx in an ES module', 'module', [...TSX, 'app.ts']],
  ['tsx in CommonJS', 'commonjs', [...TSX, 'app.ts']],
]) {
  const files = { 'package.json': JSON.stringify({ type }), 'util.js': UTIL, [args.at(-1)]: PROGRAM };

  test(`trace evaluates in the caller's scope under ${how}, and prints nothing`, async () => {
    const project = projectWith(files);
    assert.deepEqual(await project.node(args), { stdout: '', stderr: '', status: 0, signal: null });
    assertLogged(project);
  });

  test(`it does the same, with no stop, when tsbug runs the program of ${how}`, async () => {
    const project = projectWith(files);
    const { stops, stdout, stderr } = await project.debug(args.at(-1), ['catch all', 'continue']);
    assert.equal(stops.length, 1, stdout + stderr);
    assertLogged(project);
  });
}

test('in minified code it follows the map, and without the map it refuses', async () => {
  const source = `const { trace } = require('tsbug/debuglog');
    (function (first: number, second: number) { trace('first - second'); return first + second; })(5, 3);`;
  const { code, map } = transformSync(source, { loader: 'ts', minify: true, sourcemap: true, sourcefile: 'app.ts' });
  const project = projectWith({ 'app.js': `${code}//# sourceMappingURL=app.js.map\n` });
  await project.node(['app.js']);
  assert.match(logOf(project)[0], /^first - second was not evaluated: .*app\.js\.map cannot be read/);
  await project.write('app.js.map', map).node(['app.js']);
  assert.deepEqual(logOf(project), ['first - second == 2']);
});

test('a variable that V8 has let go of is never logged with a wrong value', async () => {
  const project = projectWith({
    'app.js': `
      const { trace } = require('tsbug/debuglog');
      const name = 'outermost', keep = () => name;
      function outer(name, performance) { return () => { trace('name'); trace('typeof performance'); }; }
      outer('middle', 1)();
      function hot(n) { const dead = n + 1; Math.max(dead, 0); if (n < 0) trace('dead'); }
      new Function('f', '%PrepareFunctionForOptimization(f); f(1); %OptimizeFunctionOnNextCall(f); f(-5)')(hot);
      (function () { const none = [].pop(); trace('none'); return none; })();`,
  });
  await project.node(['--allow-natives-syntax', 'app.js']);
  const dropped = 'has no value here: V8 has dropped it, as no inner function uses it. Use trace(() =>';
  const [name, type, dead, none] = logOf(project);
  assert.equal(name, `name was not evaluated: name ${dropped} name)`);
  assert.equal(type, `typeof performance was not evaluated: performance ${dropped} typeof performance)`);
  const lost = NODE_MAJOR === 20 ? /^dead == undefined \(unless V8 has optimised/ : /^dead (== -4$|was not evaluated)/;
  assert.match(dead, lost);
  assert.equal(none, 'none == undefined');
});

test('it works in a worker, and leaves no global, port or open session behind', async () => {
  const project = projectWith({
    'app.js': `
      const inspector = require('node:inspector');
      const { Worker, isMainThread } = require('node:worker_threads');
      let open = 0;
      for (const [method, change] of [['connect', 1], ['disconnect', -1]]) {
        const original = inspector.Session.prototype[method];
        inspector.Session.prototype[method] = function () { open += change; original.call(this); };
      }
      const { trace } = require('tsbug/debuglog');
      const names = () => Reflect.ownKeys(globalThis).length + Reflect.ownKeys(process).length;
      const before = names();
      trace('isMainThread');
      if (isMainThread) setImmediate(() => { console.log(open, names() - before, inspector.url()); new Worker(__filename); });`,
  });
  assert.equal((await project.node(['app.js'])).stdout, '0 0 undefined\n');
  assert.deepEqual(logOf(project), ['isMainThread == true', 'isMainThread == false']);
});

const STEPS = `
  const a = 1;
  const { trace } = require('tsbug/debuglog');
  trace('double(a)');
  trace('missing');
  for (const call of [1, 2]) ({ trace })['tra' + 'ce']('call');
  function double(n) { debugger; return n * 2; }
  trace(() => a);
  console.log(double.name);
`;
const STEPS_LOG = [
  'double(a) == 2',
  'missing threw ReferenceError: missing is not defined',
  'call was not evaluated: under a debugger, this call could not be prepared in time. Use trace(() => call)',
  'call == 2',
  'a == 1',
];

test('next in tsbug passes over the import and each trace as over any other line', async () => {
  const project = projectWith({ 'app.js': STEPS });
  const { stops } = await project.debug('app.js', Array(6).fill('next'));
  assert.deepEqual(
    stops,
    [1, 2, 3, 4, 5, 7, 8].map((line) => `app.js:${line}`),
  );
  assert.deepEqual(logOf(project), STEPS_LOG);
});

test('DevTools sees no pause but those of its own steps', async () => {
  const project = projectWith({ 'app.js': STEPS });
  const started = project.start(process.execPath, ['--inspect-brk=127.0.0.1:0', 'app.js']);
  const { client, next } = await attachTo(started);
  const lines = new Set();
  for (let pause = await next(); pause; pause = await next()) {
    lines.add(pause.line);
    await client.send(pause.line === 8 ? 'Debugger.resume' : 'Debugger.stepOver');
  }
  assert.deepEqual([...lines], [1, 2, 3, 4, 5, 7, 8]);
  assert.deepEqual([(await started.ended).stdout, logOf(project)], ['double\n', STEPS_LOG]);
});

test('a debugger that attaches after the import sees no pause either, also in a file loaded later', async () => {
  const project = projectWith({
    'late.mjs': `import { trace as t } from 'tsbug/debuglog';\nconst b = 2;\nt('b');`,
    'app.js': `
      require('tsbug/debuglog').DebugLog.configure({ trace: 'tr' });
      const a = 1;
      tr('a');
      require('node:inspector').open(0, '127.0.0.1', true);
      setImmediate(() => { tr('a + 1'); return a && import('./late.mjs'); });`,
  });
  const started = project.start(process.execPath, ['app.js']);
  assert.equal(await (await attachTo(started)).next(), undefined);
  await started.ended;
  assert.deepEqual(logOf(project), ['a == 1', 'a + 1 == 2', 'b == 2']);
});

test('step in tsbug goes from a trace to the next line, and not into what the expression calls', async () => {
  const project = projectWith({
    'app.ts': `
      import { trace } from 'tsbug/debuglog';
      const box = new (class Box { #size = 1; })(), one = () => 1;
      trace('one() as number', { style: 'yaml' });
      trace('box');
      String(one());`,
  });
  const { stops } = await project.debug('app.ts', ['break 3', 'continue', 'step', 'step']);
  assert.deepEqual(stops.slice(1), ['app.ts:3', 'app.ts:4', 'app.ts:5']);
  assert.deepEqual(logOf(project), ['one() as number == 1', 'box == Box { #size: 1 }']);
});
