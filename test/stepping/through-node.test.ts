// A step gets through Node's code by breakpoints in a small program, and by walking in a large one.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

const PROGRAM = `
  const { AsyncLocalStorage } = require('async_hooks');
  const { EventEmitter, once } = require('events');
  const fs = require('fs');
  const { Readable } = require('stream');
  const { apply } = require('package');
  let count = 0;
  function note() {
    count++;
  }
  function then(next) {
    return () => {
      next();
    };
  }
  const emitter = new EventEmitter();
  emitter.once('ping', note);
  emitter.emit('ping');
  new AsyncLocalStorage().run(1, note);
  const controller = new AbortController();
  controller.signal.addEventListener('abort', note);
  controller.abort();
  apply(note);
  require('./late.js');
  process.nextTick(then(wait));
  function wait() {
    setTimeout(then(read), 1);
  }
  function read() {
    fs.stat(__filename, then(stream));
  }
  function stream() {
    Readable.from(['a']).on('data', note).on('close', finish);
  }
  function finish() {
    fs.promises.readFile(__filename).then(then(last));
  }
  function last() {
    once(emitter, 'pong').then(note);
    emitter.emit('pong');
  }`;

const PACKAGE = `
  const { format } = require('util');
  const { join } = require('path');
  exports.apply = (callback) => {
    format('%o', { path: join('a', 'b') });
    callback();
    clearTimeout(setTimeout(callback, 1));
    callback();
  };`;

for (const [size, padding] of Object.entries({ small: '', large: `// ${'.'.repeat(3e6)}` })) {
  test(`in a ${size} program, step stops on each line that Node's code leads to`, async () => {
    const project = new Project({
      'main.js': PROGRAM,
      'late.js': 'exports.late = 1;',
      'padding.js': padding,
      'node_modules/package/index.js': PACKAGE,
    });
    const traced = await project.debug(['--trace', '--no-stop', 'main.js'], []);
    const lines = traced.stdout.match(/(?<=^Tracing: )\S+:\d+/gm)!;
    assert.equal(lines.filter((line) => line === 'main.js:8').length, 7);
    const { stops, stderr } = await project.debug(
      ['-r', './padding.js', 'main.js'],
      lines.map(() => 'step'),
    );
    assert.deepEqual([stops, stderr], [lines, '']);
  });
}

test('next comes back from a require, though something in there has thrown', async () => {
  const project = new Project({
    'main.ts':
      "import { size } from './fresh';\nconsole.log(size);\nconst { more } = require('./guarded');\nconsole.log(more);",
    // tsx throws for a file that is not in its cache.
    'fresh.ts': 'export const size: number = 1;',
    'guarded.js': "try { require('node:fs').readFileSync('none'); } catch {}\nexports.more = 2;",
  });
  const { stops } = await project.debug('main.ts', ['next', 'next', 'next']);
  assert.deepEqual(stops, ['main.ts:1', 'main.ts:2', 'main.ts:3', 'main.ts:4']);
});
