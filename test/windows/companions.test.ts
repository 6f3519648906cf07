// The debug log, tracing and the log filter.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { Project, ROOT } from '../support/project';

const FILTERLOGS = join(ROOT, 'bin/filterlogs.js');

test('the debug log reads a local by its name, and each run starts the file afresh', async () => {
  const project = new Project({
    'Sub/log.ts': `
      import { trace } from 'tsbug/debuglog';
      function show(word: string): void {
        const size: number = word.length;
        trace('size');
      }
      show(process.argv[2]);`,
  }).link('tsbug');
  for (const word of ['first', 'the second']) {
    const { stderr } = await project.node(['--import', 'tsx', 'Sub\\log.ts', word]);
    assert.equal(stderr, '');
  }
  assert.match(readFileSync(project.path('debug.log'), 'utf8'), /^DebugLog -- .*\n-+\n.* size == 10\n$/);
});

test('the debug log takes /dev/stderr for the stream', async () => {
  const project = new Project({
    'log.js': `
      const { DebugLog, trace } = require('tsbug/debuglog');
      DebugLog.configure({ filename: '/dev/stderr' });
      trace(() => 6 * 7);`,
  }).link('tsbug');
  assert.match((await project.node(['log.js'])).stderr, /6 \* 7 == 42/);
  assert.equal(existsSync('\\dev\\stderr'), false);
});

test('tracing prints for its key, and its flame graph names files from the working folder', async () => {
  const project = new Project({
    'Sub/busy.js': `
      const { trace } = require('tsbug/tracing');
      function spin() {
        for (const start = Date.now(); Date.now() - start < 300; );
      }
      trace('db', 'asked');
      trace('other', 'unasked');
      spin();`,
  }).link('tsbug');
  const { stdout, stderr } = await project.node(['Sub\\busy.js'], { env: { TRACE: 'db,flame', TEMP: project.home } });
  assert.equal(stdout, '# asked\n');
  const [, url] = /dumped to (\S+)/.exec(stderr) ?? assert.fail(stderr);
  assert.match(readFileSync(fileURLToPath(url), 'utf8'), /spin.*[ (]Sub\\busy\.js:2/);
});

test('filterlogs reads a pipe, and the UTF-16 that PowerShell writes', async () => {
  const log = 'noise\r\n#DEBUGSTART\r\ntotal = 42\r\n#DEBUGEND\r\nmore\r\n';
  const project = new Project({ 'Sub/app.log': Buffer.from(`\ufeff${log}`, 'utf16le') });
  const piped = await project.node([FILTERLOGS], { input: log });
  assert.deepEqual([piped.stderr, piped.status], ['', 0]);
  assert.match(piped.stdout, /total = 42/);
  assert.doesNotMatch(piped.stdout, /noise|more/);
  assert.equal((await project.node([FILTERLOGS, 'sub\\APP.log'])).stdout, piped.stdout);
});

test('filterlogs keeps a context that is too large for memory, and leaves no file', async () => {
  const long = 'x'.repeat(6 * 2 ** 20);
  const project = new Project({ 'app.log': `${long}\n#DEBUGSTART\nkept\n#DEBUGEND\n` });
  const { stdout, stderr } = await project.node([FILTERLOGS, '-C', '1', 'app.log'], { env: { TEMP: project.home } });
  assert.equal(stderr, '');
  assert.ok(stdout.includes(long));
  assert.deepEqual(readdirSync(project.home), []);
});
