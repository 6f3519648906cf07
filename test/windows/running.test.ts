// The ways to run a program, and to end it.
import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { isAlive, Project } from '../support/project';
import { addCommand, IS_WINE, SHOP } from './projects';

const ODD_WORDS = ['a b', '', 'x&y', '50%', '%PATH%', 'q"uote', '^caret', 'end\\', 'a b\\', '!PATH!', '(p)|<q>', 'é'];
const PRINT_WORDS = 'console.log(JSON.stringify(process.argv.slice(2)));\n';

test('a JavaScript file is stepped through, and gives its exit status', async () => {
  const project = new Project({
    'main.mjs': 'function add(a, b) {\n  return a + b;\n}\nconst sum = add(1, 2);\nprocess.exitCode = sum;\n',
  });
  const { stops, replies, status, stderr } = await project.debug('main.mjs', ['step', 'p a + b', 'finish', 'continue']);
  assert.deepEqual([stops.slice(0, 2), replies[1], status, stderr], [['main.mjs:4', 'main.mjs:2'], '3', 3, '']);
  assert.notDeepEqual(readdirSync(join(project.home, 'Local/tsbug/cache')), []);
});

test('a TypeScript file runs after both .byebugrc files, and a watch names its line', async () => {
  const project = new Project({ ...SHOP, '.byebugrc': 'break Lib\\Prices.ts:3 if price === 2 # the second\r\n' });
  writeFileSync(join(project.home, '.byebugrc'), 'display price * 100\r\n');
  const { stops, replies, stderr } = await project.debug('main.ts', ['continue', 'up', 'watch sum', 'continue']);
  assert.deepEqual([stops[1], stderr], ['Lib\\Prices.ts:3', '']);
  assert.match(replies[0], /price \* 100 = 200/);
  assert.match(replies[3], /main\.ts:3[^]*\b6\b/);
});

test('a crash opens the post-mortem prompt, and the frames of a stack are read', async () => {
  const project = new Project({
    'Sub/crash.ts': `
      function priceOf(id: string): number {
        return ({} as any)[id].price;
      }
      priceOf('pear');`,
    'Sub/broken.js': 'let a = 1;\nlet a = 2;\n',
  });
  const { stops, replies, status } = await project.debug(['--no-stop', 'sub\\crash.ts'], ['p id', 'continue']);
  assert.deepEqual([stops, replies[0], status], [['Sub\\crash.ts:2'], "'pear'", 1]);
  const broken = await project.debug('Sub\\broken.js', []);
  assert.match(broken.stdout + broken.stderr, /Sub\\broken\.js:2: SyntaxError/);
});

test('npm test reaches a runner through its .cmd shim, and --failures stops at the throw', async () => {
  const project = new Project({
    'package.json': JSON.stringify({ scripts: { test: 'mocha' } }),
    '.byebugrc': 'break cart.js:2\n',
    'Lib/price.js':
      'module.exports = (count) => {\n  const total = count * 60;\n  if (total > 100) throw new RangeError("too much");\n};\n',
    'test/cart.js': "it('adds up', () => {\n  require('../Lib/price')(2);\n});\n",
  });
  await addCommand(project, 'mocha', 'mocha/bin/mocha.js');
  const args = ['--failures', '--', 'npm', 'test'];
  const { stops, stdout, replies, status } = await project.debug(args, ['continue', 'p total', 'continue']);
  assert.deepEqual([stops, replies[1], status], [['test\\cart.js:2', 'Lib\\price.js:3'], '120', 1]);
  assert.match(stdout, /Test failed: adds up/);
});

test('--failures works in the workers of vitest, which names files with slashes', async () => {
  const project = new Project({
    ...SHOP,
    'package.json': '{ "type": "module" }',
    '.byebugrc': 'break lib\\prices.ts:3\n',
    'cart.test.ts': `
      import { expect, test } from 'vitest';
      import { costOf } from './Lib/Prices';
      test('doubles', () => {
        const cost: number = costOf(2);
        expect(cost).toBe(5);
      });`,
  });
  await addCommand(project, 'vitest', 'vitest/vitest.mjs');
  const args = ['--failures', '--', 'node_modules\\.bin\\vitest', 'run'];
  const { stops, stdout } = await project.debug(args, ['continue', 'p cost * 1000', 'continue']);
  assert.deepEqual(stops, ['Lib\\Prices.ts:3', 'cart.test.ts:5']);
  assert.match(stdout, /^4000$/m);
});

test('arguments reach a file, and a command behind a shim, unchanged', async () => {
  const project = new Project({ 'words.js': `#!/usr/bin/env node\n${PRINT_WORDS}` });
  await addCommand(project, 'words', project.path('words.js'));
  for (const start of [['words.js'], ['--', 'node', 'words.js'], ['--', 'node_modules\\.bin\\words']]) {
    const isMangled = (word: string) => IS_WINE && start.at(-1)!.includes('.bin') && word.includes('%');
    const words = ODD_WORDS.filter((word) => !isMangled(word));
    const { stdout, stderr } = await project.tsbug(['--batch', '--no-stop', ...start, ...words]);
    assert.deepEqual([stdout.trim(), stderr], [JSON.stringify(words), ''], start.join(' '));
  }
});

test('byebug() stops a program that plain node runs', async () => {
  const project = new Project({
    'Sub/main.js': "const { byebug } = require('tsbug');\nconst n = 6;\nbyebug();\nconsole.log('after');\n",
  }).link('tsbug');
  const outcome = await project.node(['sub\\MAIN.js'], { env: { TSBUG_COMMANDS: 'p n * 7; continue' } });
  const { stops, stdout, stderr, status } = project.transcript(outcome);
  assert.deepEqual([stops, stderr, status], [['Sub\\main.js:4'], '', 0]);
  assert.match(stdout, /^42$[^]*^after$/m);
});

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().on('error', () => resolve(false));
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
  });
}

test('attach takes a PID, and leaves the program running', async (t) => {
  if (!(await isFree(9229))) return t.skip("another program has the inspector's usual port");
  const project = new Project({
    'server.js':
      "let ticks = 0;\nsetInterval(() => {\n  ticks++;\n}, 20);\nprocess.stdin.on('data', () => console.log('ticks', ticks));\nconsole.log('up');\n",
  });
  const server = project.start(process.execPath, ['server.js']);
  t.after(() => server.child.kill());
  await server.waitFor(/up/);
  const commands = ['break SERVER.js:3', 'continue', 'ticks = -1e6', 'detach'];
  const { stops, status, stderr } = await project.debug(['attach', `pid:${server.child.pid}`], commands);
  assert.deepEqual([stops.at(-1), status, stderr], ['server.js:3', 0, '']);
  server.child.stdin.write('\n');
  await server.waitFor(/ticks -9\d+/);
});

const FAMILY = {
  'package.json': JSON.stringify({ scripts: { start: 'node parent.js' } }),
  // Node ends its own children with it, unless they are detached or a shell has started them.
  'parent.js': `
    const child = require('node:child_process').spawn('node child.js', { shell: true });
    child.stdout.once('data', (pid) => {
      const pids = [process.pid, child.pid, parseInt(pid)];
      debugger;
      console.log(pids);
    });`,
  'child.js': 'console.log(process.pid);\nsetInterval(() => {}, 1000);\n',
};

for (const args of [
  ['--no-stop', 'parent.js'],
  ['--', 'npm', 'start'],
]) {
  test(`quitting leaves no process of: tsbug ${args.join(' ')}`, async () => {
    const session = new Project(FAMILY).session(args);
    await session.prompt();
    const pids = (await session.send('p pids')).match(/\d+/g)!.map(Number);
    assert.deepEqual(pids.map(isAlive), [true, true, true]);
    session.child.stdin.write('quit!\n');
    await session.ended;
    assert.deepEqual(pids.filter(isAlive), []);
  });
}
