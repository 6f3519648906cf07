// What a program can find out about itself and its children is the same under tsbug.
import assert from 'node:assert/strict';
import { describe, it, test } from 'node:test';
import { NODE_MAJOR, Project } from '../support/project';

const SIGN =
  'module.exports = function sign(n, unused) {\n  const big = () => n > 10;\n  if (big()) {\n    return "big";\n  }\n  return "small";\n};\n';
const WITH_ENV_FILE = {
  'options.txt': 'NODE_OPTIONS="--require ./setup.cjs --max-old-space-size=300"\n',
  'setup.cjs': 'globalThis.ready = true;',
  'a.js':
    "console.log(globalThis.ready, process.env.NODE_OPTIONS, process.execArgv, require('v8').getHeapStatistics().heap_size_limit);",
};

interface Case {
  files: Record<string, string>;
  /** What the plain run must print, so that the case tests what it says. */
  shows: RegExp;
  /** The default is `node a.js`, which is also run as `tsbug a.js`. */
  command?: string[];
}

const CASES: Record<string, Case> = {
  "a crashed child's stderr": {
    files: {
      'a.js':
        "require('child_process').execFile(process.execPath, ['child.js'], (error, _, text) => console.log(error.code, text));",
      'child.js': "function f(a) { const g = () => 1; throw new Error('no such thing'); }\nf();",
    },
    shows: /^1 .*child.js:1\n[^]*Error: no such thing/,
  },
  'the report of a child that an ES module or a rejection ends': {
    files: {
      'a.js':
        "for (const file of ['b.mjs', 'c.js']) console.log(require('child_process').spawnSync(process.execPath, [file]).stderr + '');",
      'b.mjs': 'const a = null;\n\tconsole.log(a.b);\n',
      'c.js': "async function f() {\n  await 0;\n  throw new Error('no');\n}\nf();",
    },
    shows: /b.mjs:2\n[^]*c.js:3\n/,
  },
  "the process's workers": {
    files: { 'a.js': "let count = 0;\nprocess.on('worker', () => count++).on('exit', () => console.log(count));" },
    shows: /^0/,
  },
  'a double of process': {
    files: {
      'a.js': "process = Object.create(process, { pid: { value: 7 } });\nrequire('./b');\nconsole.log(process.pid);",
      'b.js': '',
    },
    shows: /^7/,
  },
  'an error of another context': {
    files: { 'a.js': "try { require('vm').runInNewContext('null.x'); } catch (error) { console.log(error.name); }" },
    shows: /^TypeError/,
  },
  'stack traces in listeners of process, and in a module that loads': {
    files: {
      'a.js':
        "Error.stackTraceLimit = 5;\nprocess.on('exit', () => console.log(new Error().stack));\nprocess.on('x', () => require('./b')).emit('x');",
      'b.js': 'Error.stackTraceLimit = 50;\nconsole.log(new Error().stack);',
    },
    shows: /at process.emit/,
  },
  'the limits of a worker': {
    files: {
      'a.js':
        "new (require('worker_threads').Worker)('./w.js', { resourceLimits: { maxOldGenerationSizeMb: 16 } }).on('error', (error) => console.log(error.code));",
      'w.js': "const all = [];\nfor (;;) all.push({ text: 'x' + all.length });",
    },
    shows: /^ERR_WORKER_OUT_OF_MEMORY/,
  },
  'what stays alive after it was logged or thrown': {
    files: {
      'a.js': `
        const refs = Array.from({ length: 20 }, (_, index) => {
          const [logged, held] = [{ index }, { index }];
          console.log(logged);
          try { throw new Error(); } catch {}
          return [new WeakRef(logged), new WeakRef(held)];
        }).flat();
        setImmediate(() => { gc(); console.log('alive', refs.filter((ref) => ref.deref()).length); });`,
    },
    command: ['node', '--expose-gc', 'a.js'],
    shows: /alive 0/,
  },
  "the console, as the program's own session reports it": {
    files: {
      'a.js': `
        const session = new (require('inspector').Session)();
        session.connect();
        session.on('Runtime.consoleAPICalled', ({ params }) => process.stdout.write(params.stackTrace.callFrames[0].lineNumber + '\\n'));
        session.post('Runtime.enable');
        console.log('heard');`,
    },
    shows: /^4\nheard/,
  },
  'an inspector that the program opens and closes': {
    files: {
      'a.js': `
        const inspector = require('inspector');
        inspector.close();
        console.log(inspector.url());
        inspector.open(0);
        fetch(new URL('/json/version', inspector.url().replace('ws', 'http'))).then((reply) => {
          inspector.close();
          console.log(reply.status > 0, inspector.url());
        });`,
    },
    shows: /^undefined\n/,
  },
  "the coverage of Node's test runner": {
    files: { 'lib.js': SIGN, 'a.test.js': "require('node:test')('t', () => { require('./lib')(3); });" },
    command: ['node', '--test', '--test-reporter=tap', '--experimental-test-coverage', 'a.test.js'],
    shows: /lib.js +\| +71.43/,
  },
  'the coverage that a program takes itself': {
    files: {
      'lib.js': SIGN,
      'a.js': `
        const session = new (require('inspector').Session)();
        session.connect();
        session.post('Profiler.enable');
        session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
        require('./lib')(3);
        session.post('Profiler.takePreciseCoverage', (_, { result }) =>
          console.log(JSON.stringify(result.find(({ url }) => url.endsWith('lib.js')).functions)));`,
    },
    shows: /"count":0/,
  },
  'NODE_OPTIONS from --env-file': {
    files: WITH_ENV_FILE,
    command: ['node', '--env-file=options.txt', 'a.js'],
    shows: /^true --require/,
  },
  'NODE_OPTIONS from --env-file, under a shell': {
    files: WITH_ENV_FILE,
    command: ['sh', '-c', 'node --env-file options.txt a.js; echo $?'],
    shows: /^true --require/,
  },
};

/** Without times and ports, and without Node's own lines, which --inspect-brk changes. */
const steady = (text: string) => text.replace(/(duration_ms:? |(loader|module_job):)[\d.:]+|ws:\S+/g, '$1');

describe('the plain run is repeated in', { concurrency: 2 }, () => {
  for (const [name, { files, shows, command }] of Object.entries(CASES)) {
    it(name, async () => {
      const project = new Project(files);
      const [file, ...args] = command ?? ['node', 'a.js'];
      const plain = await project.run(file, args);
      assert.match(plain.stdout, shows);
      for (const way of [['--', file, ...args], ...(command ? [] : [['--no-stop', 'a.js']])]) {
        const { stdout, stderr, status } = await project.tsbug(['--batch', ...way]);
        assert.deepEqual(
          [steady(stdout), steady(stderr), status],
          [steady(plain.stdout), steady(plain.stderr), plain.status],
        );
      }
    });
  }
});

test('breakpoints, steps, workers and post-mortem go on after the program has opened an inspector', async () => {
  const project = new Project({
    'a.js': `
      const worker = new (require('worker_threads').Worker)('./w.js');
      worker.once('message', () => {
        require('inspector').open(0);
        const late = 2;
        require('inspector').close();
        worker.postMessage(late);
      }).on('exit', () => null.x);`,
    'w.js': `
      const { parentPort } = require('worker_threads');
      parentPort.once('message', (late) => {
        console.log(late);
      }).postMessage('ready');`,
  });
  const commands = ['break 3', 'break w.js:3', 'continue', 'next', 'next', 'p late', 'continue', 'p late', 'continue'];
  const { stops, replies, stdout, status } = await project.debug('a.js', commands);
  assert.deepEqual(stops, ['a.js:1', 'a.js:3', 'a.js:4', 'a.js:5', 'w.js:3', 'a.js:7'], stdout);
  assert.deepEqual([replies[5], replies[7], status], ['2', '2', 1]);
  assert.match(replies[8], /Uncaught TypeError/);
});

test('a full heap stops where it happens, and the run then ends as a plain one does', async () => {
  const project = new Project({
    'a.js':
      'const kept = [];\nfor (let i = 0; i < 1500; i++) kept.push(new Array(10000).fill(i));\nconsole.log("finished");',
  });
  const args = ['--no-stop', '--node-arg=--max-old-space-size=64', 'a.js'];
  const { opening, stops, replies, stdout, stderr, status } = await project.debug(args, [
    'p kept.length > 9',
    'continue',
  ]);
  assert.match(opening, /has run out of memory/);
  assert.deepEqual([stops, replies[0], status], [['a.js:2'], 'true', 134]);
  assert.match(stderr, /JavaScript heap out of memory/);
  assert.doesNotMatch(stdout, /^finished/m);
  assert.equal((await project.tsbug(['--batch', ...args])).status, 134);
});

test('an uncaught error of another context is a crash like any other', async () => {
  const project = new Project({ 'a.js': "const local = 5;\nrequire('vm').runInNewContext('null.x');\n" });
  const { opening, stderr, replies, status } = await project.debug(['--no-stop', 'a.js'], ['p local', 'p $error.name']);
  assert.match(opening, /^Uncaught TypeError: Cannot read properties of null/m);
  assert.deepEqual([replies.slice(0, 2), stderr, status], [['5', "'TypeError'"], '', 1]);
});

test('a syntax error in a file that a timer loads ends the program with status 1', async () => {
  const project = new Project({ 'a.js': "setTimeout(() => require('./late.js'), 1);", 'late.js': 'const = 1;' });
  for (const flags of [[], ['--no-post-mortem']]) {
    const { stdout, stderr, status } = await project.tsbug(['--batch', '--no-stop', ...flags, 'a.js']);
    assert.match(stdout + stderr, /SyntaxError/);
    assert.equal(status, 1, stderr);
  }
});

test('under coverage, a stop says once that keepvars is not applied', async () => {
  const project = new Project({ 'a.js': 'debugger;\ndebugger;\n' });
  const { stderr } = await project.debug(['--', 'node', 'a.js'], ['continue'], { NODE_V8_COVERAGE: 'covered' });
  assert.match(stderr, /^\*\*\* keepvars cannot be applied: V8 measures coverage[^\n]*\n$/);
});

test('flags that V8 will not take are named once', { skip: NODE_MAJOR < 22 }, async () => {
  const project = new Project({ 'a.js': 'require("./b");\ndebugger;\n', 'b.js': '' });
  const { stderr, stops } = await project.debug(['--', 'node', '--exit-on-contradictory-flags', 'a.js'], []);
  assert.deepEqual(stops, ['a.js:2']);
  assert.match(stderr, /^\*\*\* V8 did not take --no-analyze-environment-liveness[^\n]*\n$/);
});

test('an unusable temporary folder gives one line', async () => {
  const project = new Project({ 'a.js': '' });
  for (const way of [['a.js'], ['--', 'node', 'a.js']]) {
    const { stderr, status } = await project.tsbug(['--batch', ...way], { env: { TMPDIR: '/no/such' } });
    assert.match(stderr, /^(\*\*\* )?Cannot use the temporary folder \/no\/such: .* Set TMPDIR to another one\.\n$/);
    assert.equal(status, 2);
  }
});

test('without its native parser, tsbug says what it cannot do', async () => {
  const project = new Project({ 'a.js': "require('tsbug').byebug();\nconsole.log('end');\n" }).link('tsbug');
  const args = ['--batch', '-e', 'break a.js:2 if true', '--', 'node', '--no-addons', 'a.js'];
  const launched = await project.debug(args, []);
  assert.deepEqual(launched.stops, ['a.js:2']);
  assert.match(launched.stderr, /^\*\*\* keepvars cannot be applied: .* without --no-addons.*\n$/);
  const bare = await project.node(['--no-addons', 'a.js'], { env: { TSBUG_COMMANDS: 'p 1' } });
  assert.match(bare.stderr, /^\*\*\* The debugger has failed: .* without --no-addons.*\n$/);
  assert.deepEqual([bare.stdout, bare.status], ['end\n', 0]);
});

test('an error has its name where the built-ins are frozen', async () => {
  const project = new Project({ 'a.js': 'null.x;' });
  const { opening } = await project.debug(['--', 'node', '--no-warnings', '--frozen-intrinsics', 'a.js'], []);
  assert.match(opening, /^Uncaught TypeError: /m);
});
