import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT } from '../support/project';
import { blocksOf, logOf, projectWith } from './programs';

const IMPORT = `const { debug, trace, time, diff, section, DebugLog, Debuglog } = require('tsbug/debuglog');\n`;

async function run(code, project = projectWith({}), env = {}) {
  return { project, ...(await project.write('app.cjs', IMPORT + code).node(['app.cjs'], { env })) };
}

async function logged(code) {
  const { project, stderr, status } = await run(code);
  assert.deepEqual([stderr, status], ['', 0]);
  return logOf(project);
}

test('the examples in the docs log what they show', async () => {
  const [programs, logs] = ['ts', 'text'].map((language) => blocksOf('debuglog.md', language));
  const timeless = (text) => text.replace(/^DebugLog -- .*|^\[\d\d\.\d\]|\d\.\d{4} sec/gm, (time) => `${time.length}`);
  for (const [index, name] of ['debug.log', 'app.log'].entries()) {
    const project = projectWith({ 'app.ts': programs[index] });
    assert.equal((await project.node(['--import', 'tsx', 'app.ts'])).stderr, '');
    assert.equal(timeless(fs.readFileSync(project.path(name), 'utf8')), timeless(logs[index]));
  }
});

test('import, require and /auto share one state, and importing loads one file and writes none', async () => {
  const project = projectWith({
    'app.mjs': `
      import { createRequire } from 'node:module';
      import { existsSync } from 'node:fs';
      import { debug as imported, DebugLog, Debuglog } from 'tsbug/debuglog';
      const require = createRequire(import.meta.url);
      console.log(Object.keys(require.cache).join(), existsSync('debug.log'), DebugLog === Debuglog);
      await import('tsbug/debuglog/auto');
      DebugLog.indent();
      require('tsbug/debuglog').debug('one\\ntwo');
      debug(debug === imported, typeof trace, typeof time, typeof diff);
      DebugLog.outdent(); DebugLog.outdent(); DebugLog.off();
      debug('hidden'); trace(() => console.log('evaluated'));
      console.log(time('hidden', () => 7));
      DebugLog.on();
      imported('back', -0);`,
  });
  assert.equal((await project.node(['app.mjs'])).stdout, `${join(ROOT, 'dist/debuglog.js')} false true\n7\n`);
  assert.deepEqual(logOf(project), ['  one', '  two', '  true function function undefined', 'back -0']);
});

test('each run starts the file afresh with its local time, and SIGKILL loses no line', async () => {
  const { project } = await run(`debug('old')`);
  const code = `const x = 1; debug('new'); trace('x'); process.kill(process.pid, 'SIGKILL')`;
  assert.equal((await run(code, project, { TZ: 'Pacific/Marquesas' })).signal, 'SIGKILL');
  assert.deepEqual(logOf(project), ['new', 'x == 1']);
  assert.match(fs.readFileSync(project.path('debug.log'), 'utf8'), /^.* -0930\n/);
});

test('workers and children share the file, though they all write before their parent', async () => {
  const project = projectWith({ 'debug.log': 'stale\n', 'elsewhere/keep': '' });
  const code = `
    const { Worker, isMainThread, threadId } = require('node:worker_threads');
    const write = () => { for (let n = 0; n < 200; n++) debug(process.pid + '.' + threadId, n, 'x'.repeat(5000)); };
    if (!isMainThread || process.argv[2]) write();
    else {
      for (let n = 0; n < 2; n++) {
        new Worker(__filename);
        require('node:child_process').fork(__filename, ['child'], { cwd: 'elsewhere' });
      }
      process.on('exit', write);
    }`;
  await run(code, project);
  const lines = logOf(project);
  assert.equal(new Set(lines).size, 1000);
  assert.deepEqual(
    lines.filter((line) => !/^\d+\.\d \d+ x{5000}$/.test(line)),
    [],
  );
});

test('time returns the value, waits for a promise, and hides no error', async () => {
  const { project, stdout, stderr, status } = await run(`
    console.log(time('plain', () => 1));
    time('later', async () => { await null; debug('inside'); return 2; }).then(console.log);
    try { time('throws', () => { throw new Error('no'); }); } catch (error) { console.log(error.message); }
    setImmediate(() => time('rejects', () => Promise.reject(new Error('unhandled'))));`);
  assert.deepEqual([stdout, status], ['1\nno\n2\n', 1]);
  assert.match(stderr, /Error: unhandled/);
  assert.deepEqual(
    logOf(project).map((line) => line.replace(/\d\.\d{4}/, 'N')),
    [
      'plain: N sec',
      'throws: N sec, and threw Error: no',
      'inside',
      'later: N sec',
      'rejects: N sec, and threw Error: unhandled',
    ],
  );
});

test('each style prints in its own way, max cuts, and a wrong argument is named', async () => {
  const lines = await logged(`
    const v = { n: 1n, get bad() { throw new Error('no'); } }; v.self = v;
    for (const style of ['p', 's', 'json', 'yaml']) trace('v', { style });
    trace('"abcdef"', { style: 's', max: 3 });
    trace('v', { style: 'xml' }); trace('v', { max: -1 }); trace('v', { stile: 1 }); trace(5);`);
  assert.deepEqual(lines, [
    'v == <ref *1> { n: 1n, bad: [Getter], self: [Circular *1] }',
    'v == [object Object]',
    ...['v == {', '  "n": "1n",', '  "bad": "[threw Error: no]",', '  "self": "[Circular]"', '}'],
    ...['v ==', 'n: 1n', 'bad: "[threw Error: no]"', 'self: "[Circular]"'],
    '"abcdef" == abc... 3 more characters',
    "trace: style must be one of pp, p, s, json, yaml, not 'xml'",
    'trace: max must be a number from 0 up, not -1',
    'trace: its options are style and max, not stile',
    "trace: it takes an expression, as in trace('x') or trace(() => x), not 5",
  ]);
});

test('no awkward or huge value crashes the program or floods the log', async () => {
  const { stdout, stderr } = await run(`
    const entries = [];
    DebugLog.configure({ logger: (entry) => entries.push(entry.length) });
    const makeValues = () => {
      const revoked = Proxy.revocable({}, {}); revoked.revoke();
      let deep = {}, wide = [1];
      for (let n = 0; n < 20000; n++) deep = { deep };
      for (let n = 0; n < 60; n++) wide = { a: wide, b: wide };
      const endless = () => ({ get more() { return endless(); } });
      return [revoked.proxy, deep, wide, endless(), Object.create(null), Symbol('s'), 1n << 10_000_000n, new Array(2e6),
        'x'.repeat(2e7), new Uint8Array(2e6), { toJSON() { throw 1; }, toString() { throw 2; } }];
    };
    const copies = makeValues();
    makeValues().forEach((value, index) => {
      debug(value);
      diff(value, copies[index]);
      for (const style of ['p', 's', 'json', 'yaml']) trace(() => value, { style });
    });
    console.log(entries.length, Math.max(...entries) < 6e6);`);
  assert.deepEqual([stdout, stderr], ['66 true\n', '']);
});

test('diff finds differences in objects, collections, errors and private fields, and ends on cycles', async () => {
  const lines = await logged(`
    class Account { #cents; constructor(cents) { this.#cents = cents; } }
    const make = (n, extra) => {
      const value = { 'a b': [{ n }], map: new Map([['k', n], [{ id: 1 }, 0]]), set: new Set([n, { same: NaN }]),
        when: new Date(n), error: new Error('e' + n), account: new Account(n), url: new URL('file:///' + n), ...extra };
      return Object.assign(value, { self: value });
    };
    diff(make(1, { gone: undefined, kind: [] }), make(2, { kind: {}, fresh: 1 }));
    diff(make(1), make(1));
    diff(1, '1');
    diff(new Array(200).fill(0), []);`);
  assert.deepEqual(lines.slice(0, 16), [
    'diff: 11 differences',
    '["a b"][0].n: 1 -> 2',
    "map.get('k'): 1 -> 2",
    'set: removed 1',
    'set: added 2',
    'when: 1970-01-01T00:00:00.001Z -> 1970-01-01T00:00:00.002Z',
    "error.message: 'e1' -> 'e2'",
    'account.#cents: 1 -> 2',
    "url: 'file:///1' -> 'file:///2'",
    'gone: removed undefined',
    'kind: [] -> {}',
    'fresh: added 1',
    'diff: no differences',
    'diff: 1 difference',
    "1 -> '1'",
    'diff: 100 differences so far, and the rest was not compared',
  ]);
});

test('configure refuses what it cannot use without changing anything, and ignores a second call', async () => {
  const { project, stdout, stderr } = await run(`
    const wrong = [{ debug: 'd', trace: 'process' }, { debug: 'd', time: 'd' }, { debug: 'd', filename: 'app.cjs/x.log' },
      { filename: '.' }, { file: 'x' }, { debug: 'a b' }, { logger: {} }, { logger() {}, filename: 'x' }, 'x.log'];
    for (const options of wrong) {
      try { DebugLog.configure(options); } catch (error) { console.log(error instanceof DebugLog.Error, error.message); }
    }
    DebugLog.configure({ trace: 't', color: true, logger: process.stdout });
    DebugLog.configure({ debug: 'd' });
    t('typeof d');`);
  const expected = [/process is already taken/, /d is already taken/, /app\.cjs\/x\.log: not a directory/, /on a directory/];
  expected.push(/no option file/, /debug must be the name/, /logger must be/, /not both/, /takes an object/);
  const lines = stdout.trimEnd().split('\n');
  expected.forEach((cause, index) => assert.match(lines[index], new RegExp(`^true .*${cause.source}`)));
  assert.ok(lines[9].endsWith("typeof d == \x1b[38;5;28m'undefined'\x1b[39m"), lines[9]);
  assert.equal(stderr, 'DebugLog: it is already configured, so this call of configure is ignored.\n');
  assert.ok(!fs.existsSync(project.path('debug.log')));
});

test('a style or a length may stand in the place of the options', async () => {
  const lines = await logged(`
    const v = { name: 'Ada', n: 1 };
    trace('v', 'yaml'); trace('v.name', 2); trace(() => v.name, 's', 1); trace('v.n', null); trace('v', 'xml');`);
  assert.deepEqual(lines, [
    ...['v ==', 'name: Ada', 'n: 1', "v.name == 'A... 3 more characters", 'v.name == A... 2 more characters'],
    ...['v.n == 1', "trace: style must be one of pp, p, s, json, yaml, not 'xml'"],
  ]);
});

test('a missing log folder is made, and time without a label or a block still gives the value', async () => {
  const { project, stdout, stderr } = await run(`
    DebugLog.configure({ filename: 'log/dev/app.log' });
    console.log(time(() => 1), time('done already', 2));`);
  assert.deepEqual([stdout, stderr], ['1 2\n', '']);
  const complaint = "time: it takes a label and a function, as in time('load', () => load())";
  assert.deepEqual(logOf(project, 'log/dev/app.log'), [complaint, complaint]);
});

test('a file that can grow no more gives one warning', async () => {
  const project = projectWith({
    'app.cjs': `${IMPORT}for (let n = 0; n < 999; n++) debug('a line'); console.log('end')`,
  });
  const { stdout, stderr } = await project.run('sh', ['-c', 'ulimit -f 1; exec node app.cjs']);
  assert.equal(stdout, 'end\n');
  assert.match(stderr, /^DebugLog: Cannot write the log: file too large\.[^\n]*\n$/);
});

test("a symlink is followed only if it is the user's own, and so is each link after it", async () => {
  const project = projectWith({ precious: 'keep\n' });
  fs.symlinkSync('middle', project.path('debug.log'));
  fs.symlinkSync('precious', project.path('middle'));
  // Only root can give a link away. Anyone else has to pose as another user.
  const isRoot = process.geteuid() === 0;
  if (isRoot) fs.lchownSync(project.path('middle'), 12345, 12345);
  const { stderr, status } = await run(`${isRoot ? '' : 'process.geteuid = () => 0;'} debug(1); debug(2)`, project);
  assert.match(stderr, /^DebugLog: Cannot write .*debug\.log: it is a symlink that another user owns\.[^\n]*\n$/);
  assert.deepEqual([status, fs.readFileSync(project.path('precious'), 'utf8')], [0, 'keep\n']);
  fs.lchownSync(project.path('middle'), process.geteuid(), process.getegid());
  await run('debug(3)', project);
  assert.deepEqual(logOf(project, 'precious'), ['3']);
});
