import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Project } from '../support/project';
import { programs, RECORDER, writeProgram } from './generated-program';

const RUNS = Number(process.env.ORACLE_RUNS ?? 3);
const SEED = Number(process.env.ORACLE_SEED ?? 20);
const NAMES = '{ r, each, tick, twice }';

const FILES = {
  'main.cjs': `const ${NAMES} = require('recorder');`,
  'main.mjs': `import ${NAMES} from 'recorder';`,
  'main.cts': `import ${NAMES} from 'recorder';`,
  'main.mts': `import ${NAMES} from 'recorder';`,
};

/** Each stop or traced line as `LINE v=VALUE`, without the import. */
function visitsIn(stdout: string, head: RegExp, withoutValue: number[]) {
  const all = [...stdout.matchAll(new RegExp(`^${head.source} main\\.\\w+:(\\d+).*\\n1: v = ?(.*)$`, 'gm'))];
  return all
    .filter(([, line]) => line !== '1')
    .map(([, line, value]) => `${line} v=${withoutValue.includes(Number(line)) ? 'any' : value}`);
}

Object.entries(FILES).forEach(([name, importLine], index) => {
  test(`step, next and linetrace report what ${name} itself records, and change nothing`, async () => {
    const property = fc.asyncProperty(programs, async (shape) => {
      const { text, mainLines } = writeProgram(shape, importLine);
      const project = new Project({
        [name]: text,
        'plain.mjs': writeProgram(shape, FILES['main.mjs']).text,
        'node_modules/recorder/index.js': RECORDER,
      });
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
