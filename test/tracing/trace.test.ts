import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { blocksOf, projectWith } from '../debuglog/programs';
import { ROOT } from '../support/project';

function run(keys, code, env = {}) {
  const project = projectWith({ 'app.mjs': `import { trace } from 'tsbug/tracing';\n${code}` });
  return project.node(['app.mjs'], { env: { TRACE: keys, ...env } });
}

async function printed(keys, code) {
  const { stdout, stderr } = await run(keys, code);
  assert.equal(stderr, '');
  return stdout.trimEnd().split('\n');
}

test('the examples in the docs print what they show', async () => {
  const project = projectWith({ 'app.ts': blocksOf('tracing.md', 'ts')[0] });
  const examples = blocksOf('tracing.md', 'console')[0].split(/^\$ /m).slice(1);
  assert.equal(examples.length, 3);
  for (const example of examples) {
    const [, TRACE, expected] = /^TRACE=(\S+) npx tsx app\.ts\n([^]*)$/.exec(example);
    const { stdout, stderr } = await project.node(['--import', 'tsx', 'app.ts'], { env: { TRACE } });
    assert.equal(stdout + stderr, expected);
  }
});

test('it returns whether the key is on, or the value of the block, and only then makes the message', async () => {
  const code = `
    const loud = () => console.log('made') ?? 'text';
    for (const key of ['on', 'off', 'off', 'constructor']) console.log(trace(key), trace(key, [loud]), trace(key, 'b', () => 7));
    trace('on', ['two\\nlines %s', { a: 1n }, () => { throw new Error('no'); }]);`;
  assert.deepEqual(await printed(' on , other', code), [
    ...['made', '# text', '# b', 'true true 7', 'false false 7', 'false false 7', 'false false 7'],
    ...['# two', '# lines %s { a: 1n } <threw Error: no>'],
  ]);
});

test('nesting follows await, is separate for each task, and is restored after a throw', async () => {
  const code = `
    const task = (key) => trace(key, key, async () => { await null; trace('a', 'in ' + key); });
    await Promise.all([trace('a', 'outer', () => task('a')), task('off')]);
    try { trace('a', 'throws', () => { throw 1; }); } catch { trace('a', 'after'); }`;
  assert.deepEqual(await printed('a', code), ['# outer', '#   a', '#     in a', '# in off', '# throws', '# after']);
});

test('! turns on what is inside it alone, and ? prints its headings once, outermost first', async () => {
  const code = `
    trace('b', 'before'); trace('off!', 'off', () => trace('b', 'not forced'));
    const forced = trace('a!', 'forced', async () => { await null; trace('b', 'inside', () => trace('c', 'deeper')); });
    trace('b', 'beside');
    await forced;
    trace('a?', 'empty', () => { trace('a'); trace('b', 'off'); });
    trace('a?', 'one', () => trace('a?', 'two', () => { trace('a', 'x'); trace('a', 'y'); }));`;
  const expected = ['# forced', '#   inside', '#     deeper', '# one', '#   two', '#     x', '#     y'];
  assert.deepEqual(await printed('a', code), expected);
});

test('the Tracer changes keys at once, diverts lines, and is the same through require', async () => {
  const code = `
    const require = (await import('node:module')).createRequire(import.meta.url);
    const tracer = require('tsbug/tracing').trace();
    console.log(tracer === trace(), Object.keys(require.cache).join());
    tracer.display = (key, line) => console.log(JSON.stringify([key, line]));
    trace('b', 'off'); tracer.enable('b'); trace('b', 'on');
    console.log(tracer.toggle('b'), trace('b'), tracer.toggle('c'), tracer.enabled(), tracer.availableKeys());
    tracer.enable('all'); tracer.disable('a'); trace('a', 'off'); trace('z', 'on');
    console.log(['keys', 'flame', 'trap'].map((key) => tracer.isEnabled(key)));
    process.env.TRACE = 'n'; tracer.reinitialize();
    console.log(tracer.enabled(), tracer.availableKeys());`;
  assert.deepEqual(await printed('a', code), [
    `true ${join(ROOT, 'dist/tracing.js')}`,
    '["b","# on"]',
    "false false true [ 'a', 'c' ] [ 'b' ]",
    '["z","# z               on"]',
    '[ true, false, false ]',
    "[ 'n' ] []",
  ]);
});

test('a wrong argument is named', async () => {
  assert.match((await run('', `trace(5, 'x')`)).stderr, /TypeError: A tracing key is a string or null, not number/);
  const { stdout, stderr, status } = await run('', `console.log(trace(5, 'x', () => 'ran'), trace(6))`);
  assert.deepEqual([stdout, stderr.trimEnd().split('\n').length, status], ['ran false\n', 1, 0]);
});

test('the arguments after the key are joined, and a function at the end is the block', async () => {
  const code = `
    for (const key of ['db', 'off', 'off']) {
      console.log(trace(key, 'rows:', 3), trace(key, 'a', () => 'lazy', [1], undefined), trace(key, 'b', 2, () => 'ran'));
    }
    trace(Symbol('parse'), 'by symbol');`;
  assert.deepEqual(await printed('db;parse', code), [
    ...['# rows: 3', '# a lazy [ 1 ] undefined', '# b 2', 'true true ran', 'false false ran', 'false false ran'],
    '# by symbol',
  ]);
});

test('all turns on a trace with no key', async () => {
  const code = `
    trace().disable('keys');
    console.log(trace(undefined, 'rows:', 3), trace('a sentence'), trace(['a', 'list']), trace(() => 'made'));
    console.log(trace(undefined, 'outer', () => trace('db', 'inner') && 'ran'), trace('word'), trace().availableKeys());`;
  assert.deepEqual(await printed('all', code), [
    ...['# rows: 3', '# a sentence', '# a list', '# made', 'true true true true'],
    ...['# outer', '#   inner', "ran true [ 'db', 'word' ]"],
  ]);
  assert.deepEqual(await printed('db', code), ['false false false false', '# inner', "ran false [ 'db', 'word' ]"]);
});

test('the debugger is armed once for all keys, and again only for a new one', async () => {
  const project = projectWith({
    'app.js': `
      require('node:vm').runInThisContext('let __tsbugRealm__ = { load: () => ({ armDebugger: console.log }) };');
      const tracer = require('tsbug/tracing').trace();
      for (const key of ['other', 'debug', 'trap', 'trap']) tracer.enable(key);`,
  });
  const { stdout } = await project.node(['app.js'], { env: { TRACE: 'firstaid', DEBUG_PREFERENCE: undefined } });
  assert.equal(stdout, '{ catchAll: true, interruptible: false }\n{ catchAll: true, interruptible: true }\n');
  const { stderr } = await project.node(['app.js'], { env: { TRACE: 'debug,trap', DEBUG_PREFERENCE: 'gdb' } });
  assert.equal(stderr, "Tracing: DEBUG_PREFERENCE must be tsbug or inspector, not 'gdb'. Using tsbug.\n");
});
