import assert from 'node:assert/strict';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { programs, RECORDER, writeProgram } from '../stepping/generated-program';
import { Project } from '../support/project';
import { bothWays } from './both-ways';

const RUNS = Number(process.env.ORACLE_RUNS ?? 1);
const SEED = Number(process.env.ORACLE_SEED ?? 8);
const IMPORT = "import { r, each, tick, twice } from 'recorder';";

// An import, and a function of the file.
const OUTER = '(v + twice.length + plain.length) % 3';

const built = (text: string, target: string) =>
  transformSync(text, { format: 'cjs', sourcemap: 'inline', sourcefile: 'main.ts', target }).code;

/** The source's name, the arguments that run it, and the code to run if that is another file. */
const WAYS: [title: string, source: string, args: string[], build?: (text: string) => string][] = [
  ['an ES module', 'main.mjs', ['main.mjs']],
  ['tsx as CommonJS', 'main.ts', ['main.ts']],
  ['tsx as an ES module, with keepvars off', 'main.mts', ['-e', 'set nokeepvars', 'main.mts']],
  ['built code', 'main.ts', ['out.js'], (text) => built(text, 'es2022')],
  [
    'generators, with maps on',
    'main.ts',
    ['--node-arg=--enable-source-maps', 'out.js'],
    (text) => built(text, 'es2015'),
  ],
];

const motions = fc.array(fc.constantFrom('step', 'step', 'step', 'next', 'next', 'continue', 'finish'), {
  minLength: 40,
  maxLength: 40,
});

WAYS.forEach(([title, source, args, build], index) => {
  test(`compiled-in code gives the stops and the trace that V8's breakpoints give: ${title}`, async () => {
    const property = fc.asyncProperty(programs, motions, async (shape, commands) => {
      const { text } = writeProgram(shape, IMPORT);
      const project = new Project({ [source]: text, 'node_modules/recorder/index.js': RECORDER });
      if (build) project.write('out.js', build(text));
      const lines = text.split('\n').flatMap((line, at) => (line.includes('r(') && at % 3 > 0 ? [at + 1] : []));
      const breakpoints = lines
        .slice(0, -2)
        .map(
          (line, at) =>
            `${at % 4 === 3 ? `log ${source}:${line} v` : `break ${source}:${line}`} if ${at % 2 === 0 ? 'v % 3' : OUTER} === ${at % 3}`,
        );
      const tracing = 'set linetrace on';
      const traced = await bothWays(project, args, [tracing], ['continue']);
      const mixed = await bothWays(project, args, [tracing, ...breakpoints, 'ignore 1 1'], commands);
      const stopped = await bothWays(project, args, breakpoints, commands);
      assert.match(traced.stdout, /^Tracing: [^]*^record /m);
      assert.ok(traced.armed > 5 && mixed.armed > 5 && stopped.armed > 0);
      if (!args.includes('set nokeepvars')) assert.ok(stopped.armedLate > 0);
    });
    await fc.assert(property, { seed: SEED + index, numRuns: RUNS, endOnFailure: true });
  });
});
