// A bundler copies the library's entries into the program, away from the files that they load.
import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { Project } from '../support/project';
import { ToolProject } from './support';

const SOURCES = {
  'src/rate.js': 'export let rate = 3;\nexport const raise = () => rate++;\n',
  'src/index.js': `
    import 'tsbug/post-mortem';
    import 'tsbug/global';
    import 'tsbug/debuglog/auto';
    import { byebug } from 'tsbug';
    import { trace as log } from 'tsbug/debuglog';
    import { trace } from 'tsbug/tracing';
    import { raise, rate } from './rate.js';
    function price(count) {
      const total = count * rate;
      byebug();
      raise();
      log('total + rate');
      debug('total', { total });
      trace('db', 'rows:', [{ total }]);
      return breakpoint('price', { count }, () => total);
    }
    if (process.env.CRASH) ((cart) => cart.items.length)({ id: 7 });
    console.log('price', price(2));
  `,
};

const webpack = (...flags: string[]) => ['webpack', '--target', 'node', '--stats', 'errors-warnings', ...flags];
const esbuild = (...flags: string[]) => [
  'esbuild',
  'src/index.js',
  '--bundle',
  '--platform=node',
  '--log-level=warning',
  ...flags,
];

const BUILDS: [name: string, command: string[], bundle: string][] = [
  ['webpack', webpack('--mode', 'development', '--devtool', 'source-map'), 'dist/main.js'],
  ['webpack with eval modules', webpack('--mode', 'development', '--devtool', 'eval-source-map'), 'dist/main.js'],
  ['esbuild as CommonJS', esbuild('--sourcemap', '--format=cjs', '--outfile=dist/a.cjs'), 'dist/a.cjs'],
  ['esbuild as a module', esbuild('--sourcemap', '--format=esm', '--outfile=dist/a.mjs'), 'dist/a.mjs'],
  ['vite for SSR', ['vite', 'build', '--ssr', 'src/index.js', '--sourcemap', '--logLevel', 'warn'], 'dist/index.mjs'],
  [
    'vite for SSR, with packages copied in',
    ['vite', 'build', '-c', 'all.mjs', '--ssr', 'src/index.js', '--sourcemap', '--logLevel', 'warn'],
    'dist/index.mjs',
  ],
];

async function built([command, ...args]: string[], files = {}) {
  const project = new ToolProject({ ...SOURCES, 'all.mjs': 'export default { ssr: { noExternal: true } };', ...files });
  const { stdout, stderr, status } = await project.run(command, args);
  assert.deepEqual(
    { said: stdout.replace('webpack compiled successfully\n', '') + stderr, status },
    { said: '', status: 0 },
  );
  return project;
}

describe('the library in a bundle', { concurrency: 2 }, () => {
  for (const [name, command, bundle] of BUILDS) {
    it(`works under ${name}`, async () => {
      const project = await built(command);
      const env = { TSBUG_COMMANDS: 'p total; p rate; next; c; p this; return 9; c', TRACE: 'db' };
      const { stops, replies, stdout, stderr } = project.transcript(await project.node([bundle], { env }));
      assert.equal(stderr, '');
      assert.deepEqual(stops, ['src/index.js:11', 'src/index.js:12', 'src/index.js:15']);
      assert.deepEqual([replies[0], replies[1], replies[4]], ['6', '3', '{ count: 2 }']);
      assert.match(stdout, /^# rows: \[ \{ total: 6 \} \]$[^]*^price 9$/m);
      assert.match(
        readFileSync(project.path('debug.log'), 'utf8'),
        /\] total \+ rate == 10\n.*\] total \{ total: 6 \}\n$/,
      );

      const crash = project.transcript(await project.node([bundle], { env: { CRASH: '1', TSBUG_COMMANDS: 'p cart' } }));
      assert.deepEqual([crash.stops, crash.status], [['src/index.js:17'], 1]);
      assert.match(crash.replies[0], /^\{ id: 7 \}/);

      const launched = await project.debug(['--no-stop', bundle], ['p total', 'continue!']);
      assert.deepEqual([launched.stops, launched.replies[0]], [['src/index.js:11'], '6']);
    });
  }

  it('stops in a minified bundle', async () => {
    const project = await built(esbuild('--sourcemap', '--minify', '--outfile=dist/main.js'));
    const { stops, stderr } = project.transcript(
      await project.node(['dist/main.js'], { env: { TSBUG_COMMANDS: 'c; c' } }),
    );
    // The next statement is no place to pause any more, so it stays on the line of the call.
    assert.deepEqual([stops, stderr], [['src/index.js:10', 'src/index.js:15'], '']);
  });

  it("stops in a module that Vite's server loads", async () => {
    const project = new ToolProject({
      ...SOURCES,
      'serve.mjs': `
        import { createServer } from 'vite';
        const vite = await createServer({ server: { middlewareMode: true, ws: false }, logLevel: 'warn' });
        await vite.ssrLoadModule('/src/index.js');
        await vite.close();
      `,
    });
    const env = { TSBUG_COMMANDS: 'p total; p rate; c; c' };
    const { stops, replies, stderr } = project.transcript(await project.node(['serve.mjs'], { env }));
    assert.deepEqual([stops, replies.slice(0, 2), stderr], [['src/index.js:11', 'src/index.js:15'], ['6', '3'], '']);
  });

  it('says so where tsbug is not installed, and the program goes on', async () => {
    const project = await built(esbuild('--outfile=a.cjs'));
    const deployed = new Project();
    cpSync(project.path('a.cjs'), deployed.path('a.cjs'));
    const { stdout, stderr, status } = await deployed.node(['a.cjs'], { env: { TRACE: 'db' } });
    assert.deepEqual([stdout, status], ['# rows: [ { total: 6 } ]\nprice 6\n', 0]);
    assert.match(
      stderr,
      /^\*\*\* byebug\(\) cannot start the debugger: tsbug is not installed where this bundle runs/m,
    );
    assert.match(readFileSync(deployed.path('debug.log'), 'utf8'), /\] total \{ total: 6 \}\n$/);
  });

  it('builds for a browser, and goes on there', async () => {
    const project = await built(['webpack', '--mode', 'development', '--stats', 'errors-warnings'], {
      'page.cjs': `
        const bundle = require('node:fs').readFileSync('dist/main.js', 'utf8');
        require('node:vm').runInNewContext(bundle, { console, performance, process: { env: {} } });
      `,
    });
    const { stdout, stderr, status } = await project.node(['page.cjs']);
    assert.deepEqual([status, /^price 6$/m.test(stdout)], [0, true]);
    assert.match(stderr, /^\*\*\* byebug\(\) cannot start the debugger: this code is not running in Node/m);
  });
});
