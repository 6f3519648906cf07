import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { describe, it } from 'node:test';
import { Project } from '../support/project';
import { debugShop, shop, tsconfig } from './shop';

const SERVICE = `
  import 'reflect-metadata';
  const Mark = (): any => () => {};
  export class Service {}
  @Mark()
  export class User { constructor(@Mark() service: Service) {} }
  console.log(Reflect.getMetadata('design:paramtypes', User));
`;
const FOUND = '[ [class Service] ]\n';

const withTypeScript = (files: Record<string, string>) => new Project(files).link('typescript', 'reflect-metadata');

async function run(project: Project, ...args: string[]) {
  const { stdout, stderr, status } = project.transcript(await project.tsbug(['--batch', '--no-stop', ...args]));
  return { stdout, stderr, status };
}

describe('emitDecoratorMetadata', () => {
  for (const format of ['commonjs', 'module'] as const) {
    it(`gives the types that the build does, with type ${format}`, async () => {
      const project = withTypeScript(shop(format));
      const before = readdirSync(project.folder);
      await debugShop(project);
      assert.deepEqual(readdirSync(project.folder), before);
    });
  }

  it('holds in preloads, workers and forks, for a file that the tsconfig leaves out, and leaves nothing behind', async () => {
    const project = withTypeScript({
      'tsconfig.json': tsconfig({ module: 'esnext', moduleResolution: 'bundler' }, { include: ['src'] }),
      'src/service.ts': SERVICE.replace(/console.log/, 'export const types = '),
      'src/child.cts': "import { types } from './service';\nconsole.log(types);\n",
      'scripts/seed.ts': `
        import '../src/child.cts';
        import { fork } from 'node:child_process';
        import { Worker } from 'node:worker_threads';
        class Seed { constructor(@((() => {}) as any) name: string) {} }
        console.log(require.main === module, Reflect.getMetadata('design:paramtypes', Seed));
        new Worker('./src/child.cts').on('exit', () => fork('src/child.cts'));
      `,
    });
    mkdirSync(project.path('tmp'));
    const args = ['--batch', '--no-stop', '-r', './src/service.ts', 'scripts/seed.ts'];
    const { stdout, stderr } = await project.tsbug(args, { env: { TMPDIR: project.path('tmp') } });
    assert.equal(stderr, '');
    assert.match(stdout, /^true \[ \[Function: String\] \]$/m);
    assert.deepEqual(stdout.match(/^\[.*\n/gm), [FOUND, FOUND, FOUND]);
    assert.deepEqual(
      readdirSync(project.path('tmp')).filter((name) => name.startsWith('tsbug')),
      [],
    );
  });

  it("finds a workspace's tsconfig through a reference, and compiles a linked package", async () => {
    const project = withTypeScript({
      'my api/tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
      'my api/tsconfig.app.json': tsconfig({ paths: { '~/*': ['${configDir}/src/*'] } }, { include: ['src'] }),
      'my api/src/main.ts': "import '~/start';\n",
      'my api/src/start.ts': "import { User } from 'users';\nnew User({});\n",
      'users/package.json': '{ "main": "index.ts" }',
      'users/index.ts': SERVICE,
    });
    symlinkSync(project.path('users'), project.path('node_modules/users'));
    assert.deepEqual(await run(project, 'my api/src/main.ts'), { stdout: FOUND, stderr: '', status: 0 });
  });

  it('reports a syntax error when its file loads, and compiles again at a restart', async () => {
    const project = withTypeScript({
      'tsconfig.json': tsconfig(),
      'unused.ts': 'const = ;',
      'main.ts': "import './service';\n",
      'service.ts': 'export const a = 1;\nconsole.log(a +);\n',
    });
    const session = project.session(['--no-stop', 'main.ts']);
    const opening = (await session.prompt()) + project.relative(session.output.stderr);
    assert.match(opening, /service\.ts:2:16: Expression expected/);
    project.write('service.ts', SERVICE);
    assert.ok((await session.send('restart')).includes(FOUND));
    await session.end();
  });

  it('says in one line that no compiler is there, and runs the program', async () => {
    const project = new Project({ 'tsconfig.json': tsconfig(), 'main.ts': SERVICE }).link('reflect-metadata');
    assert.deepEqual(await run(project, 'main.ts'), {
      stdout: 'undefined\n',
      stderr:
        '*** tsconfig.json sets emitDecoratorMetadata, but none is emitted: install typescript or @swc/core there.\n',
      status: 0,
    });
  });

  it('runs a program whose tsconfig cannot be read, and says so', async () => {
    const project = new Project({ 'tsconfig.json': '{ "extends": "gone" }', 'main.ts': 'console.log(1 as number);' });
    const { stdout, stderr } = await run(project, 'main.ts');
    assert.equal(stdout, '1\n');
    assert.match(stderr, /^\*\*\* The options in tsconfig.json may not apply: .*gone.*\n$/);
  });
});
