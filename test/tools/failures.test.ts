// --failures with the newest runners and frameworks.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { checkServer, EXPRESS, HANDLERS } from '../failures/servers';
import { checkFailures, type Dialect, suiteFiles } from '../failures/suites';
import { stopsIn } from '../support/project';
import { ToolProject, TOOLS } from './support';

const RUNS: [Dialect, string][] = [
  ['vitest', 'vitest run'],
  ['vitest', 'vitest run --pool=vmThreads'],
  ['jest', 'jest --maxWorkers=2 --no-cache'],
  ['mocha', 'mocha --parallel --jobs 2'],
  ['ava', 'ava'],
  ['node', 'node --test --test-isolation=process'],
];

describe('each failure stops at its throw, and an expected error never does', { concurrency: 2 }, () => {
  for (const [dialect, command] of RUNS)
    test(command, () => checkFailures(new ToolProject(suiteFiles(dialect)), command.split(' ')));
});

describe('tsbug/failures reaches the workers of', { concurrency: 2 }, () => {
  for (const [runner, ...args] of [['vitest', 'run'], ['jest', '--maxWorkers=2', '--no-cache'], ['mocha'], ['ava']]) {
    test(runner, async () => {
      const command = ['--import', 'tsbug/failures', `${TOOLS}/node_modules/.bin/${runner}`, ...args];
      const { stdout, stderr, status } = await new ToolProject(suiteFiles(runner as Dialect)).node(command);
      const output = stripVTControlCharacters(stdout + stderr);
      assert.match(output, /Test failed: throws\nRangeError: too much\n[^]*\nclue = 120\n/);
      assert.match(output, /\nclue = 'hook'\n/);
      assert.notEqual(status, 0);
    });
  }
});

describe('a file that throws as it loads stops in', { concurrency: 2 }, () => {
  for (const command of ['vitest run', 'jest']) {
    test(command, async () => {
      const project = new ToolProject({ 'a.test.js': "const clue = 'loading';\nclue.toFixed();" });
      const run = await project.debug(['--failures', '--', ...command.split(' ')], ['p clue', 'c']);
      assert.match(run.opening, /Test failed: .*a\.test\.js\nTypeError: clue\.toFixed is not a function/);
      assert.deepEqual([run.stops, run.replies[0], run.status], [['a.test.js:2'], "'loading'", 1]);
    });
  }
});

test("vitest's awaited and soft assertions select the user's line", async () => {
  const project = new ToolProject({
    'a.test.ts': `
      import { expect, test } from 'vitest';
      test('resolves', async () => {
        const want: number = 2;
        await expect(Promise.resolve(1)).resolves.toBe(want);
      });
      test('soft', () => {
        const want = 3;
        expect.soft(1).toBe(want);
      });
      test('skips', (context) => context.skip());`,
  });
  const run = await project.debug(['--failures', '--', 'vitest', 'run'], ['p want', 'c', 'p want', 'c']);
  assert.deepEqual([run.stops, run.replies[0], run.replies[2]], [['a.test.ts:4', 'a.test.ts:8'], '2', '3']);
});

for (const command of ['vitest', 'jest --watchAll']) {
  test(`${command} stops again after an edit, in watch mode`, async () => {
    const code = (clue: number) => `test('fails', () => {\n  const clue = ${clue};\n  expect(clue).toBe(0);\n});`;
    const project = new ToolProject({
      'a.test.js': code(1),
      'vitest.config.mjs': 'export default { test: { globals: true } };',
    });
    const terminal = project.terminal(['--failures', '--', ...command.split(' ')]);
    for (const clue of [1, 2]) {
      assert.match(stopsIn(await terminal.waitFor('(byebug:post-mortem) ')).at(-1)!, /a\.test\.js:3$/);
      terminal.type('p clue * 111\r');
      await terminal.waitFor(new RegExp(`${clue * 111}\\n[^]*\\(byebug:post-mortem\\) `));
      terminal.type('c\r');
      await terminal.waitFor(/Watching for file changes|Watch Usage/);
      if (clue === 1) project.write('a.test.js', code(2));
    }
    terminal.type('q');
    await terminal.exited;
  });
}

const IMPORTS = "import { read, recover, total } from './handlers.js';";
const APPS = {
  Express: EXPRESS,
  Fastify: `
    import Fastify from 'fastify'; ${IMPORTS}
    const app = Fastify();
    app.post('/throws', () => total('cart'));
    app.get('/rejects', () => read('nowhere'));
    app.get('/missing', async () => { throw Object.assign(new Error('none'), { statusCode: 404 }); });
    app.get('/busy', (request, reply) => reply.code(503).send(recover()));
    console.log(await app.listen({ port: 0, host: '127.0.0.1' }));`,
  Koa: `
    import Koa from 'koa'; ${IMPORTS}
    const app = new Koa();
    app.use(async (context, next) => {
      try {
        await next();
      } catch (error) {
        context.status = error.status ?? 500;
      }
    });
    app.use(async (context) => {
      if (context.path === '/throws') total('cart');
      if (context.path === '/rejects') await read('nowhere');
      if (context.path === '/missing') context.throw(404);
      Object.assign(context, { body: recover(), status: 503 });
    });
    const server = app.listen(0, '127.0.0.1', () => console.log('http://127.0.0.1:' + server.address().port));`,
  NestJS: `
    import { Controller, Get, HttpCode, Module, NotFoundException, Post } from '@nestjs/common';
    import { NestFactory } from '@nestjs/core'; ${IMPORTS}
    @Controller()
    class Routes {
      @Post('throws') throws() { return total('cart'); }
      @Get('rejects') rejects() { return read('nowhere'); }
      @Get('missing') missing() { throw new NotFoundException(); }
      @Get('busy') @HttpCode(503) busy() { return recover(); }
    }
    @Module({ controllers: [Routes] }) class AppModule {}
    const app = await NestFactory.create(AppModule);
    await app.listen(0, '127.0.0.1');
    console.log(await app.getUrl());`,
};

describe('an error that becomes a 5xx stops at its throw, and no other does, in', { concurrency: 2 }, () => {
  for (const [framework, app] of Object.entries(APPS)) {
    test(framework, () => {
      const project = new ToolProject({
        'package.json': '{ "type": "module" }',
        'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
        'handlers.js': HANDLERS,
        'app.ts': app,
      });
      return checkServer(project, ['tsx', 'app.ts'], 'handlers.js');
    });
  }

  test('Next', () => {
    const imports = "import { read, recover, total } from '../../handlers.js';\n";
    const project = new ToolProject({
      'next.config.mjs': `export default { turbopack: { root: ${JSON.stringify(TOOLS)} } };`,
      'handlers.js': HANDLERS,
      'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;',
      'app/throws/route.js': `${imports}export const POST = () => total('cart');`,
      'app/rejects/page.js': `${imports}export default async function Page() {\n  return <p>{await read('nowhere')}</p>;\n}`,
      'app/missing/page.js':
        "import { notFound } from 'next/navigation';\nexport default function Page() {\n  notFound();\n}",
      'app/busy/route.js': `${imports}export const GET = () => new Response(recover(), { status: 503 });`,
    });
    return checkServer(project, ['next', 'dev', '--hostname', '127.0.0.1', '--port', '0'], 'handlers.js');
  });
});
