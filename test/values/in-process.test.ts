import CDP from 'chrome-remote-interface';
import { buildSync } from 'esbuild';
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';

const folder = mkdtempSync(join(tmpdir(), 'tsbug-values-'));
after(() => rmSync(folder, { recursive: true }));

buildSync({
  stdin: {
    contents: ['format', 'promise-state'].map((name) => `export * from './${name}';`).join(''),
    resolveDir: join(__dirname, '../../src/values'),
  },
  bundle: true,
  platform: 'node',
  outfile: join(folder, 'values.js'),
});

const PRELUDE = `const values = require('./values.js'); class Account { #balance = [5]; }
  const show = (value) => values.formatValue(value, { colors: false, width: 80, style: 'normal' }).text;`;

function program(name, body) {
  writeFileSync(join(folder, name), `${PRELUDE}\n${body}`);
  return join(folder, name);
}

function run(name, body) {
  const { stdout, stderr, status } = spawnSync(process.execPath, [program(name, body)], { encoding: 'utf8' });
  return { stdout, stderr, status };
}

test('values print in a breakpoint condition and in a paused frame, and the pause holds', async (t) => {
  const file = program(
    'paused.js',
    `const seen = []; let ticks = 0;
    function work(account, promise) {
      seen.push('line');
      debugger;
      console.log(JSON.stringify(seen), ...[show, ticks].slice(2));
    }
    process.nextTick(() => ticks++); Promise.resolve().then(() => ticks++);
    work(new Account(), Promise.resolve(new Proxy({}, {})));`,
  );
  const child = spawn(process.execPath, ['--inspect-brk=127.0.0.1:0', file]);
  t.after(() => child.kill('SIGKILL'));
  let banner = '';
  while (!/ws:\S+\n/.test(banner)) banner += (await once(child.stderr, 'data'))[0];
  const client = await CDP({ target: /ws:\S+/.exec(banner)[0], local: true });
  t.after(() => client.close());
  const { Debugger, Runtime } = client;
  const until = async (action) => (await Promise.all([Debugger.paused(), action()]))[0];
  await Debugger.enable();
  await Debugger.setPauseOnExceptions({ state: 'all' });
  const start = await until(() => Runtime.runIfWaitingForDebugger());
  await Debugger.setBreakpoint({
    location: { scriptId: start.callFrames[0].location.scriptId, lineNumber: 4 },
    condition: 'seen.push(show(account), show(promise), show(new Error("e")).split("\\n")[0]), false',
  });
  const [{ callFrameId }] = (await until(() => Debugger.resume({}))).callFrames;
  const evaluate = async (expression) => (await Debugger.evaluateOnCallFrame({ callFrameId, expression })).result.value;
  assert.equal(await evaluate('show(account)'), 'Account { #balance: [ 5 ] }');
  assert.equal(await evaluate('values.promiseState(promise).state'), 'fulfilled');
  assert.equal(await evaluate('ticks'), 0);
  const [[output]] = await Promise.all([once(child.stdout, 'data'), Debugger.resume({})]);
  assert.deepEqual(JSON.parse(output), [
    'Account { #balance: [ 5 ] }',
    'Promise { Proxy [ {}, {} ] }',
    'Error: e',
    'line',
  ]);
});

test('printing leaves no banner, no global and no hold on the value, and the process ends', () => {
  const body = `require('node:v8').setFlagsFromString('--expose-gc');
    const gc = require('node:vm').runInNewContext('gc');
    const globals = Reflect.ownKeys(globalThis).length;
    const held = new WeakRef(new Account());
    console.log(show(held.deref()), Reflect.ownKeys(globalThis).length - globals);
    setImmediate(() => { gc(); console.log(held.deref()); });`;
  assert.deepEqual(run('clean.js', body), {
    stdout: 'Account { #balance: [ 5 ] } 0\nundefined\n',
    stderr: '',
    status: 0,
  });
});

test('private fields print in a worker', () => {
  const body = `const { Worker, isMainThread } = require('node:worker_threads');
    if (isMainThread) new Worker(__filename); else console.log(show(new Account()));`;
  assert.deepEqual(run('worker.js', body), { stdout: 'Account { #balance: [ 5 ] }\n', stderr: '', status: 0 });
});

test('a rejection that was looked at is still unhandled', () => {
  const body = `const promise = Promise.reject(7);
    console.log(show(promise), values.promiseState(promise));
    process.on('unhandledRejection', (reason) => console.log('unhandled', reason));`;
  assert.equal(
    run('rejected.js', body).stdout,
    "Promise { <rejected> 7 } { state: 'rejected', value: 7 }\nunhandled 7\n",
  );
});

test('values print after the program has replaced globals and their methods', () => {
  const body = `const value = [new Map([[1, new Set([2])]]), new Date(0), /a/g, { a: 1 }, new Account(), Account];
    const expected = show(value);
    const broken = () => { throw new Error('replaced'); };
    const { ownKeys } = Reflect;
    for (const owner of [Map.prototype, Set.prototype, WeakMap.prototype, Date.prototype, Reflect, Object]) {
      for (const key of ownKeys(owner)) if (!['constructor', 'size'].includes(key)) owner[key] = broken;
    }
    for (const key of ['map', 'filter', 'forEach', 'join', 'slice', 'some', 'find']) Array.prototype[key] = broken;
    Function.prototype.toString = require('node:util').inspect = JSON.stringify = broken;
    globalThis.Map = globalThis.Date = globalThis.Promise = globalThis.Error = broken;
    ({}).__proto__.polluted = 1;
    const actual = show(value);
    require('node:fs').writeSync(1, actual === expected ? 'same' : actual);`;
  assert.equal(run('replaced.js', body).stdout, 'same');
});
