import assert from 'node:assert/strict';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import ts from 'typescript';
import { Project } from '../support/project';
import { programs, RECORDER, writeProgram } from './generated-program';

const RUNS = Number(process.env.ORACLE_RUNS ?? 2);
const SEED = Number(process.env.ORACLE_SEED ?? 20);
const NAMES = '{ r, each, tick, twice }';

const IMPORT = `import ${NAMES} from 'recorder';`;

/** Each writes the program into the project, and gives the file to run. */
const TOOLCHAINS: Record<string, (project: Project, text: string) => string> = {
  CommonJS: (project, text) => (
    project.write('main.cjs', text.replace(IMPORT, `const ${NAMES} = require('recorder');`)),
    'main.cjs'
  ),
  'an ES module': (project, text) => (project.write('main.mjs', text), 'main.mjs'),
  'tsx as CommonJS': (project, text) => (project.write('main.ts', text), 'main.ts'),
  'tsx as an ES module': (project, text) => (project.write('main.mts', text), 'main.mts'),
  'an esbuild bundle'(project, text) {
    project.write('main.ts', text);
    buildSync({
      absWorkingDir: project.folder,
      entryPoints: ['main.ts'],
      outfile: 'out.js',
      bundle: true,
      platform: 'node',
      sourcemap: true,
    });
    return 'out.js';
  },
  'tsc output for ES2015'(project, text) {
    const compilerOptions = { target: ts.ScriptTarget.ES2015, module: ts.ModuleKind.CommonJS, inlineSourceMap: true };
    project
      .write('main.ts', text)
      .write('out.js', ts.transpileModule(text, { compilerOptions, fileName: 'main.ts' }).outputText);
    return 'out.js';
  },
};

/** Each stop or traced line as `LINE v=VALUE`, without the import. */
function visitsIn(stdout: string, head: RegExp, withoutValue: number[]) {
  const all = [...stdout.matchAll(new RegExp(`^${head.source} main\\.\\w+:(\\d+).*\\n1: v = ?(.*)$`, 'gm'))];
  return all
    .filter(([, line]) => line !== '1')
    .map(([, line, value]) => `${line} v=${withoutValue.includes(Number(line)) ? 'any' : value}`);
}

Object.entries(TOOLCHAINS).forEach(([toolchain, build], index) => {
  test(`step, next and linetrace report what a program records, and change nothing: ${toolchain}`, async () => {
    const property = fc.asyncProperty(programs, async (shape) => {
      const { text, mainLines } = writeProgram(shape, IMPORT);
      const project = new Project({ 'plain.mjs': text, 'node_modules/recorder/index.js': RECORDER });
      const name = build(project, text);
      // In a large program, a step walks through Node's code.
      project.write('padding.cjs', text.length % 2 === 0 ? '' : `// ${'.'.repeat(300_000)}`);
      const plain = await project.node(['plain.mjs']);
      const record: [number, number | 'any' | null][] = JSON.parse(/^record (.*)$/m.exec(plain.stdout)![1]);
      const expected = record.map(([line, value]) => `${line} v=${value ?? undefined}`);
      const loopHeads = record.flatMap(([line, value]) => (value === 'any' ? [line] : []));
      const visits = (stdout: string, head: RegExp) => visitsIn(stdout, head, loopHeads);
      const inMain = expected.filter((visit) => mainLines.has(parseInt(visit)));
      const setUp = [
        '-e',
        'set noautolist',
        '-e',
        'display v',
        '--batch',
        ...['-r', './padding.cjs'],
        ...(process.env.ORACLE_ARGS?.split(' ') ?? []),
      ];
      const script = (command: string, count: number) => ['-e', Array(count).fill(command).join(';')];
      const [traced, stepped, nexted] = await Promise.all(
        [
          ['--trace', '--no-stop'],
          script('step', expected.length + 1),
          ['--no-stop', '-e', 'tbreak main', ...script('next', inMain.length - 1)],
        ].map(async (args) => project.transcript(await project.tsbug([...setUp, '--quit', ...args, name]))),
      );
      const numbered = text
        .split('\n')
        .map((line, index) => `${index + 1} ${line}`)
        .join('\n');
      for (const [what, run, seen, wanted] of [
        ['linetrace', traced, visits(traced.stdout, /Tracing:/), expected],
        ['step', stepped, visits(stepped.stdout, /At/), expected],
        ['next', nexted, visits(nexted.stdout, /At/), inMain],
      ] as const) {
        const at = wanted.findIndex((visit, index) => visit !== seen[index]);
        const near = (list: string[]) => list.slice(Math.max(0, at - 3), at + 3).join(', ');
        assert.deepEqual(
          seen,
          wanted,
          `${what} saw ${near(seen)}; the record has ${near(wanted)}\n${run.stderr}\n${numbered}`,
        );
        assert.equal(
          run.stdout.replace(/^(Tracing:|At|1: v|autolist|Created|Stopped|Breakpoint).*\n/gm, ''),
          plain.stdout,
        );
        assert.equal(run.stderr, '');
      }
    });
    await fc.assert(property, { seed: SEED + index, numRuns: RUNS, endOnFailure: true });
  });
});
