// Types each line of docs/recipes.md on a terminal, in a project of its stack.
import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { onTerminal } from '../embed/support';
import { DECORATORS } from '../metadata/shop';
import { ROOT, stopsIn } from '../support/project';
import { appProject, runnerProject } from './runner-projects';
import { ToolProject, TOOLS } from './support';

const rows = readFileSync(join(ROOT, 'docs/recipes.md'), 'utf8').matchAll(/^\| (.+?) +\| `(npx tsbug .*)` +\|$/gm);
const RECIPES = Object.fromEntries([...rows].map(([, stack, line]) => [stack.replaceAll('`', ''), line]));

const manifest = (scripts: object) => JSON.stringify({ type: 'module', scripts });

const next = () =>
  new ToolProject({
    'package.json': manifest({ dev: 'next dev --hostname 127.0.0.1 --port 0' }),
    // The packages lie above the project.
    'next.config.mjs': `export default { turbopack: { root: ${JSON.stringify(TOOLS)} } };`,
    'app/layout.tsx': 'export default ({ children }: any) => <html><body>{children}</body></html>;',
    'app/page.tsx': 'export default function Page() {\n  const input: number = 21;\n  return <p>{input}</p>;\n}',
  });

const svelteKit = () =>
  new ToolProject({
    'package.json': manifest({ dev: 'vite dev --host 127.0.0.1 --port 0' }),
    'vite.config.js': "import { sveltekit } from '@sveltejs/kit/vite';\nexport default { plugins: [sveltekit()] };",
    'src/app.html': '<html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>',
    'src/routes/+page.svelte': '<p>page</p>',
    'src/routes/+page.server.ts': 'export function load() {\n  const input: number = 21;\n  return { input };\n}',
  });

function nest() {
  const project = new ToolProject({
    'package.json': manifest({ 'start:dev': 'nest start --watch' }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        ...DECORATORS,
        module: 'nodenext',
        sourceMap: true,
        skipLibCheck: true,
        rootDir: 'src',
        outDir: 'dist',
      },
    }),
    'src/app.controller.ts': `
      import { Controller, Get, Injectable } from '@nestjs/common';
      @Injectable() export class Numbers { input = 21; }
      @Controller()
      export class AppController {
        constructor(private readonly numbers: Numbers) {}
        @Get() show(): number {
          const { input } = this.numbers;
          return input;
        }
      }`,
    'src/main.ts': `
      import { Module } from '@nestjs/common';
      import { NestFactory } from '@nestjs/core';
      import { AppController, Numbers } from './app.controller.js';
      @Module({ controllers: [AppController], providers: [Numbers] }) class AppModule {}
      const app = await NestFactory.create(AppModule);
      await app.listen(0, '127.0.0.1');
      console.log(await app.getUrl());`,
  });
  // Nest's command cannot use TypeScript 7, and a new project of its gets this one.
  symlinkSync(join(TOOLS, 'node_modules/@nestjs/cli/node_modules/typescript'), project.path('node_modules/typescript'));
  return project;
}

async function bundled() {
  const project = appProject();
  await project.run('esbuild', ['app.ts', '--bundle', '--format=esm', '--sourcemap', '--outdir=dist']);
  return project;
}

const PROJECTS: Record<string, () => ToolProject | Promise<ToolProject>> = {
  'A TypeScript file': appProject,
  'An npm script': () => appProject().write('package.json', manifest({ start: 'tsx app.ts' })),
  'tsx watch': appProject,
  nodemon: appProject,
  'node --watch': appProject,
  'A bundle with source maps': bundled,
  vitest: () => runnerProject('vitest'),
  jest: () => runnerProject('jest'),
  mocha: () => runnerProject('mocha'),
  ava: () => runnerProject('ava'),
  'node --test': () => runnerProject('node'),
  Next: next,
  'Next, with webpack': next,
  SvelteKit: svelteKit,
  NestJS: nest,
  'NestJS, unbuilt': nest,
};

test('each recipe has a project', () => assert.deepEqual(Object.keys(RECIPES), Object.keys(PROJECTS)));

describe('the recipe for', { concurrency: 2 }, () => {
  for (const [stack, line] of Object.entries(RECIPES)) {
    test(stack, async () => {
      const { terminal, prompt, send, finish } = onTerminal(await PROJECTS[stack](), line);
      const isServer = [next, svelteKit, nest].includes(PROJECTS[stack] as typeof next);
      const url = isServer && /http:\S+$/.exec((await terminal.waitFor(/http:\/\/127\.0\.0\.1:\d+\D/)).trimEnd())![0];
      // The server ends before it answers.
      const request = url && assert.rejects(fetch(url));
      const [place] = stopsIn(await prompt());
      assert.ok(place.endsWith(/break (\S+)'/.exec(line)![1]), terminal.text);
      assert.equal(await send('p input'), '21');
      assert.doesNotMatch(terminal.text, /\*\*\*/);
      assert.equal(await finish('quit!'), 0);
      await request;
    });
  }
});
