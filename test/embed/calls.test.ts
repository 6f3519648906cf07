// What byebug() and breakpoint() do, driven by TSBUG_COMMANDS.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { type Project, ROOT } from '../support/project';
import { projectWith } from './support';

async function fed(project: Project, args: string[], commands: string, env = {}) {
  return project.transcript(await project.node(args, { env: { TSBUG_COMMANDS: commands, ...env } }));
}

const PLACES = `
  function middle(x) {
    let y = x * 2;
    byebug();
    return y;
  }
  function last(z) {
    byebug();
  }
  middle(1);
  last('in last');
  ['in callback'].forEach((item) => byebug());
  byebug({ if: middle.length === 2 });
  byebug({ if: undefined });
  process.exitCode = 3;
  const atEnd = 'in file';
  byebug({ if: true });`;

const TYPED = `
  import { byebug } from 'tsbug';
  import { double } from './util';
  function f(x: number): number {
    const y: number = double(x);
    byebug();
    return y + 1;
  }
  console.log(f(4));`;

for (const [name, header] of [
  ['main.cjs', "const { byebug } = require('tsbug');"],
  ['main.mjs', "import { byebug } from 'tsbug';"],
]) {
  test(`${name} stops on the next line, or in the frame that the call ends`, async () => {
    const project = projectWith({ [name]: `\n  ${header}${PLACES}` });
    const run = await fed(project, [name], 'y = 5; where; finish; c; p z; c; p item; c; p atEnd; c');
    assert.deepEqual(
      run.stops,
      [5, 11, 9, 12, 17].map((line) => `${name}:${line}`),
    );
    assert.equal(run.replies[1], `--> #0  middle(x=1) at ${name}:5\n    #1  <top level> at ${name}:10`);
    assert.match(run.replies[2], /^Return value is: 5\n/);
    assert.deepEqual(
      [4, 6, 8].map((index) => run.replies[index]),
      ["'in last'", "'in callback'", "'in file'"],
    );
    assert.deepEqual([run.stderr, run.status], ['', 3]);
  });
}

for (const [tool, args] of [
  ['tsx', [`${ROOT}/node_modules/tsx/dist/cli.mjs`]],
  ['node --import tsx', ['--import', 'tsx']],
  ['ts-node', [`${ROOT}/node_modules/ts-node/dist/bin.js`, '--transpile-only']],
] as const) {
  test(`under ${tool} it shows the TypeScript and its names, and reads .byebugrc`, async () => {
    const tsconfig = { compilerOptions: { module: 'commonjs', target: 'es2022', ignoreDeprecations: '6.0' } };
    const files = { 'main.ts': TYPED, 'util.ts': 'export const double = (x: number) => x * 2;' };
    const project = projectWith(
      { ...files, 'tsconfig.json': JSON.stringify(tsconfig), '.byebugrc': 'display x' },
      'tsx',
    );
    const run = await fed(project, [...args, 'main.ts'], 'p double(y); next; continue');
    assert.equal(run.stderr, '');
    assert.match(run.opening, /^=> 6: {3}return y \+ 1;\n[^]*^1: x = 4$/m);
    assert.deepEqual([run.replies[0], run.stderr, run.status], ['16', '', 0]);
    assert.match(run.stdout, /^9$/m);
  });
}

test('breakpoint() names itself, lends its context, and lets return replace its block', async () => {
  const project = projectWith({
    'main.js': `
      class Person {
        get name() {
          return breakpoint('Person#name', () => console.log('block ran') ?? 'Ada');
        }
      }
      console.log(new Person().name);
      console.log(new Person().name);
      const settings = { port: 80 };
      breakpoint({ name: 'config', context: settings });
      console.log(settings.port, breakpoint(() => 'stepped into'));`,
  });
  const commands = "return 'x'; continue; this.port = 81; p settings; continue; step; continue";
  const run = await fed(project, ['--import', 'tsbug/global', 'main.js'], commands);
  assert.match(run.opening, /^Executing breakpoint "Person#name" at main.js:3 in '(Person#|get )?name'\n/);
  assert.match(run.replies[0], /^x\nExecuting/);
  assert.match(run.replies[1], /^block ran\nAda\nExecuting breakpoint "config" at main.js:9/);
  assert.equal(run.replies[3], '{ port: 81 }');
  assert.match(run.stdout, /^81 stepped into$/m);
  assert.equal(run.stderr, '');
});

test('breakpoint() takes a context between its name and its block', async () => {
  const project = projectWith({
    'main.js': `
      class Shop {}
      breakpoint('object', { port: 80 });
      console.log('gave', breakpoint('both', [1], () => 'value'));
      breakpoint('class', Shop);
      console.log('gave', breakpoint(null, function lent() {}, () => 'other'));
      (function () { breakpoint('none', null, 'no block'); }).call({ own: true });`,
  });
  const run = await fed(project, ['--import', 'tsbug/global', 'main.js'], 'p this; continue; '.repeat(5));
  assert.deepEqual(
    run.replies.filter((_, index) => index % 2 === 0),
    ['{ port: 80 }', '[ 1 ]', '[class Shop]', '[Function: lent]', '{ own: true }'],
  );
  assert.deepEqual([run.stdout.match(/^gave .*/gm), run.stderr], [['gave value', 'gave other'], '']);
});

test('do runs its commands and goes on, and does not eat the next stop', async () => {
  const project = projectWith({
    'main.js': `
      const { byebug } = require('tsbug');
      let n = 1;
      byebug({ do: 'set noautolist; p n; n = 2' });
      n += 10;
      byebug({ do: 'p n; continue' });
      n += 10;
      byebug();
      console.log(n);`,
  });
  const run = await fed(project, ['main.js'], 'p n; continue');
  assert.match(run.stdout, /^1\n2\nAt main.js:6\n12\nAt main.js:8\n\(byebug\) p n\n22\n\(byebug\) continue\n22\n$/m);
});

test('continue! and skip get out of a loop of 200 passes', async () => {
  const project = projectWith({
    'main.js': `
      const { byebug } = require('tsbug');
      for (let i = 0; i < 200; i++) {
        byebug();
        process.exitCode = i;
      }
      byebug();
      console.log('done');`,
  });
  const [skipped, ignored, detached] = await Promise.all(
    ['c; p i; skip; p process.exitCode; c', 'continue!; p 1', 'detach; p 1'].map((commands) =>
      fed(project, ['main.js'], commands),
    ),
  );
  assert.deepEqual(skipped.stops, ['main.js:4', 'main.js:4', 'main.js:7']);
  assert.deepEqual([skipped.replies[1], skipped.replies[3]], ['1', '199']);
  for (const run of [ignored, detached]) assert.deepEqual([run.replies, run.stderr, run.status], [['done'], '', 199]);
});

const STRAY = `
  const { byebug, breakpoint } = require('tsbug');
  for (let i = 0; i < 3; i++) byebug();
  console.log(breakpoint('b', () => require('fs').readFileSync(0, 'utf8')));
  process.exitCode = 7;`;

test('with no terminal it warns once, and TSBUG=off is silent; neither reads stdin or hides the status', async () => {
  const project = projectWith({ 'main.js': STRAY });
  const [warned, off] = await Promise.all(
    [{}, { TSBUG: 'off' }].map((env) => project.node(['main.js'], { input: 'quit', env })),
  );
  assert.match(warned.stderr, /^\*\*\* byebug\(\) was ignored: there is no terminal\. .*\n$/);
  assert.deepEqual([warned.stdout, warned.status], ['quit\n', 7]);
  assert.deepEqual(off, { stdout: 'quit\n', stderr: '', status: 7, signal: null });
});

test('importing starts nothing and loads no debugger, and a stop opens no port', async () => {
  const project = projectWith({
    'main.js': `
      const before = process.moduleLoadList.length;
      const { byebug } = require('tsbug');
      const loaded = process.moduleLoadList.slice(before).filter((name) => /inspector|worker/.test(name));
      console.log(Object.keys(require.cache).map((path) => require('path').basename(path)), loaded);
      byebug();
      console.log(require('inspector').url(), process.getActiveResourcesInfo().filter((name) => name !== 'PipeWrap'));`,
  });
  const { stdout, stderr } = await fed(project, ['main.js'], 'continue');
  assert.match(stdout, /^\[ 'main.js', 'index.js' \] \[\]\n[^]*\nundefined \[\]\n$/);
  assert.equal(stderr, '');
});

test('quit ends the program at once, and process.exit and signals end it as ever', async () => {
  const project = projectWith({
    'main.js': `
      process.on('exit', () => console.log('exit handler'));
      require('tsbug').byebug();
      if (process.argv[2]) process.kill(process.pid, 'SIGTERM');
      else process.exit(4);`,
  });
  const runs = await Promise.all([
    fed(project, ['main.js'], 'quit'),
    fed(project, ['main.js'], 'c'),
    fed(project, ['main.js', 'x'], 'c'),
  ]);
  assert.deepEqual(
    runs.map(({ replies, stderr, status, signal }) => [replies[0], stderr, status ?? signal]),
    [
      ['', '', 0],
      ['exit handler', '', 4],
      ['', '', 'SIGTERM'],
    ],
  );
});

test('it stops in workers, whether they start before or after the debugger', async () => {
  const project = projectWith({
    'main.mjs': `
      import { once } from 'node:events';
      import { Worker, isMainThread, workerData } from 'node:worker_threads';
      import { byebug } from 'tsbug';
      if (isMainThread) {
        for (const workerData of ['first', 'second']) await once(new Worker(new URL(import.meta.url), { workerData, execArgv: [] }), 'exit');
        byebug();
        process.exitCode = 5;
      } else {
        byebug();
        console.log(workerData);
      }`,
  });
  const run = await fed(project, ['main.mjs'], 'p workerData; thread list; c; p workerData; c; p isMainThread; c');
  assert.deepEqual(run.stops, ['main.mjs:10', 'main.mjs:10', 'main.mjs:7']);
  assert.deepEqual(
    [0, 3, 5].map((index) => run.replies[index]),
    ["'first'", "'second'", 'true'],
  );
  assert.match(
    run.replies[1],
    /^ +1 {2}main.mjs \(process \d+\), running\n--> 2 {2}main.mjs \(worker in \d+\), stopped at main.mjs:10$/,
  );
  assert.deepEqual([run.stderr, run.status], ['', 5]);
});

const CRASH = `
  function divide(a, b) {
    const half = a / 2;
    throw new RangeError('no');
  }
  globalThis.byebug?.();
  setTimeout(() => divide(8, 0));`;

test('a crash after a stop opens the post-mortem prompt', async () => {
  const run = await fed(projectWith({ 'main.js': CRASH }), ['--import', 'tsbug/global', 'main.js'], 'c; p half; quit');
  assert.match(run.stdout, /Uncaught RangeError: no\n[^]*=> 3:[^]*\(byebug:post-mortem\) p half\n4\n/);
  assert.deepEqual([run.stderr, run.status], ['', 1]);
});

test('with no terminal, tsbug/post-mortem prints the throw site and its locals once, and exits as Node would', async () => {
  const project = projectWith({
    'main.js': CRASH,
    'fine.js': 'debugger; try { null.x } catch { process.exitCode = 2 }',
  });
  const [crashed, fine] = await Promise.all(
    ['main.js', 'fine.js'].map((name) => project.node(['--import', 'tsbug/post-mortem', name])),
  );
  assert.match(crashed.stderr, /^Uncaught RangeError: no\n[^]*=> 3:[^]*^half = 4\n[^]*#0 {2}divide\(a=8, b=0\)/m);
  assert.equal(crashed.stderr.match(/RangeError: no/g)?.length, 1);
  assert.deepEqual([crashed.stdout, crashed.status], ['', 1]);
  assert.deepEqual(fine, { stdout: '', stderr: '', status: 2, signal: null });
});

test('under the tsbug command it stops in that debugger, also in the middle of a step', async () => {
  const project = projectWith({ 'main.js': `\n  const { byebug } = require('tsbug');${PLACES}` });
  const run = await project.debug('main.js', ['next', 'next', 'p y', 'continue', 'continue!']);
  assert.deepEqual(run.stops, ['main.js:1', 'main.js:10', 'main.js:5', 'main.js:9']);
  assert.match(run.replies[1], /^Stopped by byebug\(\) at main.js:4\n/);
  assert.deepEqual([run.replies[2], run.stderr, run.status], ['2', '', 3]);
});

test('as the last statement of a block it stops there, with the variables of that block', async () => {
  const project = projectWith({
    'main.js': `
      const { byebug } = require('tsbug');
      for (const id of [1, 7]) {
        const twice = id * 2;
        if (id === 7) byebug();
      }
      try {
        throw new Error('no');
      } catch (error) {
        byebug();
      }
      if (process.pid) {
        byebug();
      }
      process.exitCode = 0;`,
  });
  const { stops, replies } = await fed(project, ['main.js'], 'p [id, twice]; c; p error.message; c; c');
  assert.deepEqual(stops, ['main.js:4', 'main.js:9', 'main.js:14']);
  assert.deepEqual([replies[0], replies[2]], ['[ 7, 14 ]', "'no'"]);
});
