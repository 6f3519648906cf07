import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { conversation } from '../embed/support';
import { Project } from '../support/project';
import { lastLines } from './support';

for (const [extension, type] of [
  ['js', 'module'],
  ['ts', 'module'],
  ['ts', 'commonjs'],
]) {
  test(`require and import() start from the stopped file, and give the program's own modules (${extension}, ${type})`, async () => {
    const { replies, stderr } = await new Project({
      'package.json': JSON.stringify({ type }),
      [`lib/state.${extension}`]: 'export const list = [];',
      'lib/fresh.mjs': 'export const fresh = 1;',
      'lib/old.cjs': 'exports.old = 2;',
      'lib/slow.mjs': 'export default await 3;',
      [`lib/a.${extension}`]: `
        import { list } from './state.${extension}';
        list.push('mine');
        function sync() {
          debugger;
        }
        (async () => {
          sync();
          debugger;
        })();`,
    }).debug(
      ['--no-stop', `lib/a.${extension}`],
      [
        `require('./state.${extension}').list`,
        `(await import('./state.${extension}')).list`,
        "require('node:path').sep + (await import('node:path')).default.sep",
        "[(await import('./fresh.mjs')).fresh, (await import('./old.cjs')).old, require('./old.cjs').old]",
        "await import('./none.mjs')",
        'continue',
        "(await import('./slow.mjs')).default",
      ],
    );
    assert.deepEqual(replies.slice(0, 4), ["[ 'mine' ]", "[ 'mine' ]", "'//'", '[ 1, 2, 2 ]']);
    assert.match(stderr, /^\*\*\* Error.*Cannot find module .*lib\/none.mjs.*\n$/);
    assert.equal(lastLines(replies)[6], '3');
  });
}

for (const extension of ['mjs', 'ts']) {
  test(`an idle prompt has the entry file in scope, and frame FILE selects another (${extension})`, async () => {
    const project = new Project({
      [`counter.${extension}`]: `
        let count = 0;
        const unused = 'kept';
        export function bump() {
          return ++count;
        }`,
      [`main.${extension}`]: `
        import { createServer } from 'node:net';
        import { bump } from './counter.${extension}';
        const settings = { port: 0, first: bump() };
        createServer().listen(settings.port, '127.0.0.1');
        console.log('ready');`,
    });
    const { terminal, prompt, send, finish } = conversation(
      project,
      project.terminal(['--no-stop', `main.${extension}`]),
    );
    await terminal.waitFor('ready');
    terminal.type('\x03');
    assert.match(await prompt(), /The program is idle/);
    assert.equal(await send('settings'), '{ port: 0, first: 1 }');
    assert.match(await send("await require('node:timers/promises').setTimeout(1, bump())"), /\n2$/);
    assert.match(await send('debug bump() * 0 + settings.first'), /=> 4:/);
    assert.match(await send('count--'), /^2$/);
    assert.match(await send('continue'), /settings.first = 1$/);
    assert.equal(await send(`frame counter.${extension}`), `The top level of counter.${extension}`);
    assert.equal(await send('[bump(), unused]'), "[ 3, 'kept' ]");
    assert.match(
      await send("await require('node:timers/promises').setTimeout(1, count)"),
      /^\(Here count keeps its value from before the input began.*\)\n3$/,
    );
    assert.match(await send('var local'), /^count = 3\nunused = 'kept'\n/);
    project.write(
      `counter.${extension}`,
      readFileSync(project.path(`counter.${extension}`), 'utf8').replace('++count', 'count += 10'),
    );
    assert.match(await send('reload'), /bump changed/);
    assert.deepEqual([await send('bump()'), await send('count')], ['13', '13']);
    assert.match(await send('count = 0'), /count cannot be assigned: V8 can do that only at a stop in its file/);
    assert.match(await send('frame none.ts'), /There is no file none.ts/);
    await finish('quit!');
  });
}
