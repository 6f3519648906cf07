import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { buildSync, type BuildOptions } from 'esbuild';
import ts from 'typescript';
import { beyondErasable, common, sources, type Expected } from './scenarios';

const root = realpathSync(mkdtempSync(join(tmpdir(), 'tsbug-names-')));
const probe = join(root, 'probe.cjs');
const keepInModules = ['--import', pathToFileURL(join(root, 'register.mjs')).href];
const tsx = ['--import', pathToFileURL(require.resolve('tsx')).href];

const compilerOptions = {
  target: 'es2022',
  module: 'commonjs',
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  esModuleInterop: true,
  rewriteRelativeImportExtensions: true,
  ignoreDeprecations: '6.0',
  types: [],
};

function tsc(folder: string, settings: object) {
  const all = { ...compilerOptions, noCheck: true, noLib: true, outDir: 'out', rootDir: '.', ...settings };
  const { options } = ts.convertCompilerOptionsFromJson(all, folder);
  ts.createProgram([join(folder, 'main.ts')], options).emit();
  return ['out/main.js'];
}

function bundle(folder: string, settings: BuildOptions) {
  const shared: BuildOptions = { bundle: true, platform: 'node', sourcemap: true, target: 'es2022', logLevel: 'error' };
  buildSync({ absWorkingDir: folder, entryPoints: ['main.ts'], outfile: 'out/main.js', ...shared, ...settings });
  return ['out/main.js'];
}

/** Each compiles the program if it must, and gives Node's arguments. */
const toolchains: Record<string, (folder: string) => string[]> = {
  'tsx, CommonJS': () => [...tsx, 'main.ts'],
  'tsx, ESM': () => [...tsx, ...keepInModules, 'main.ts'],
  'tsc, CommonJS': (folder) => tsc(folder, { inlineSourceMap: true }),
  'tsc, ESM': (folder) => [...keepInModules, ...tsc(folder, { module: 'esnext', sourceMap: true })],
  'tsc, ES2015': (folder) => tsc(folder, { target: 'es2015', sourceMap: true }),
  'tsc, ES5': (folder) => tsc(folder, { target: 'es5', downlevelIteration: true, sourceMap: true }),
  'ts-node': () => [
    '--require',
    require.resolve('ts-node/register/transpile-only'),
    '--require',
    './main.ts',
    '-e',
    '0',
  ],
  'esbuild bundle': (folder) => bundle(folder, {}),
  'esbuild bundle, ES2015': (folder) => bundle(folder, { target: 'es2015' }),
  'esbuild bundle, minified': (folder) => bundle(folder, { minify: true }),
  "Node's type stripping": () => [...keepInModules, 'main.ts'],
};

function expectedFor(toolchain: string, expected: Expected) {
  if (typeof expected === 'string') return expected;
  const name = `${toolchain} on Node ${parseInt(process.versions.node)}`;
  return Object.entries(expected[1]).find(([pattern]) => new RegExp(pattern).test(name))?.[1] ?? expected[0];
}

before(() => {
  const entryPoints = [join(__dirname, 'probe.ts')];
  buildSync({ entryPoints, outfile: probe, bundle: true, platform: 'node', packages: 'external' });
  writeFileSync(join(root, 'hook.mjs'), "import probe from './probe.cjs'; export const { load } = probe;");
  writeFileSync(join(root, 'register.mjs'), "import probe from './probe.cjs'; probe.keepInModules();");
});
after(() => rmSync(root, { recursive: true }));

describe('every name of the source has the value that the source says', { concurrency: 2 }, () => {
  for (const [index, [toolchain, prepare]] of Object.entries(toolchains).entries()) {
    const strips = toolchain.includes('stripping');
    test(`under ${toolchain}`, { skip: strips && !process.features.typescript }, async () => {
      const folder = join(root, String(index));
      const stops = Object.entries(strips ? common : { ...common, ...beyondErasable });
      const files = {
        ...sources(strips),
        'package.json': JSON.stringify({ type: strips || toolchain.includes('ESM') ? 'module' : 'commonjs' }),
        'tsconfig.json': JSON.stringify({
          compilerOptions: { ...compilerOptions, rewriteRelativeImportExtensions: false },
        }),
        'questions.json': JSON.stringify(
          Object.fromEntries(stops.map(([label, asked]) => [label, Object.keys(asked)])),
        ),
      };
      mkdirSync(folder);
      for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

      const env = { ...process.env, NODE_PATH: join(__dirname, '../../node_modules') };
      await promisify(execFile)(process.execPath, ['--require', probe, ...prepare(folder)], { cwd: folder, env });

      const answers = JSON.parse(readFileSync(join(folder, 'answers.json'), 'utf8'));
      const wrong = stops.flatMap(([label, asked]) =>
        Object.entries(asked)
          .map(([question, expected]) => [question, answers[label]?.[question], expectedFor(toolchain, expected)])
          .filter(([, actual, expected]) => actual !== expected)
          .map(([question, actual, expected]) => `at "${label}", ${question} gave ${actual} and not ${expected}`),
      );
      assert.equal(wrong.length, 0, wrong.join('\n'));
    });
  }
});
