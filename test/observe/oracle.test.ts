import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { programs, RECORDER, writeProgram } from '../stepping/generated-program';
import { Project } from '../support/project';

const RUNS = Number(process.env.ORACLE_RUNS ?? 2);
const SEED = Number(process.env.ORACLE_SEED ?? 40);
const NAMES = '{ r, each, tick, twice }';
const IMPORTS = {
  'main.cjs': `const ${NAMES} = require('recorder');`,
  'main.mjs': `import ${NAMES} from 'recorder';`,
  'main.ts': `import ${NAMES} from 'recorder';`,
};

function projectOf(name: string, text: string) {
  return new Project({ [name]: text, 'node_modules/recorder/index.js': RECORDER });
}

function numbered(text: string) {
  return text.replace(/^/gm, (_, offset) => `${text.slice(0, offset).split('\n').length} `);
}

async function recordOf(project: Project, name: string): Promise<[number, number | 'any' | null][]> {
  const { stdout } = await project.node(name.endsWith('.ts') ? [require.resolve('tsx/cli'), name] : [name]);
  return JSON.parse(/^record (.*)$/m.exec(stdout)![1]);
}

Object.entries(IMPORTS).forEach(([name, importLine], index) => {
  test(`stepping back N lines shows the line and the locals that stepping forward showed: ${name}`, async () => {
    const property = fc.asyncProperty(programs, async (shape) => {
      const { text } = writeProgram(shape, importLine);
      const project = projectOf(name, text);
      const count = (await recordOf(project, name)).length - 1;
      const walk = (command: string) => Array(count).fill([command, 'var local']).flat();
      // One of them records with V8's breakpoints alone.
      if (name === 'main.cjs') project.write('.byebugrc', 'set nocheckpoints');
      const run = await project.debug(name, ['set noautolist', 'record on', ...walk('step'), ...walk('step back')]);
      const stops = Array.from({ length: 2 * count }, (_, at) => {
        const locals = run.replies[3 + 2 * at].split('\n').filter((line) => !/^(r|each|tick|twice) =/.test(line));
        return [/^At .*/m.exec(run.replies[2 + 2 * at])?.[0], ...locals].join('\n');
      });
      assert.deepEqual(stops.slice(count, -1).reverse(), stops.slice(0, count - 1), numbered(text));
      assert.equal(run.stderr, '');
    });
    await fc.assert(property, { seed: SEED + index, numRuns: RUNS, endOnFailure: true });
  });

  test(`stepping back shows the callers that stepping forward showed: ${name}`, async () => {
    const property = fc.asyncProperty(programs, async (shape) => {
      const { text } = writeProgram(shape, importLine);
      const project = projectOf(name, text);
      const count = (await recordOf(project, name)).length - 1;
      const walk = (command: string) => Array(count).fill([command, 'where']).flat();
      const run = await project.debug(name, ['set noautolist', 'record on', ...walk('step'), ...walk('step back')]);
      // The two have different ways to the calls that wait, which follow a heading.
      const stacks = Array.from({ length: 2 * count }, (_, at) =>
        run.replies[3 + 2 * at].split(/^(?!.*#\d)/m)[0].match(/main\.\w+:\d+/g),
      );
      assert.ok(stacks.some((stack) => stack && stack.length > 1));
      assert.deepEqual(stacks.slice(count, -1).reverse(), stacks.slice(0, count - 1), numbered(text));
    });
    await fc.assert(property, { seed: SEED + index, numRuns: RUNS, endOnFailure: true });
  });

  test(`a watch on a local reports each value that the program saw, and no other call's: ${name}`, async () => {
    const property = fc.asyncProperty(programs, async (shape) => {
      const { text, mainLines } = writeProgram(shape, importLine);
      const project = projectOf(name, text);
      const record = await recordOf(project, name);
      const seen = record.filter(([line, value]) => mainLines.has(line) && value !== 'any').map(([, value]) => value);
      const commands = ['set noautolist', 'continue main', 'watch v', ...Array(200).fill('continue')];
      const { stdout, stderr } = await project.debug(['--quit', name], commands);
      const changes = [
        ...stdout.matchAll(
          /^Watchpoint 1: v changed from \d+ to (\d+)\n(?:Changed by .*\nor|Changed) by \S+:(\d+) (.*)/gm,
        ),
      ];
      const values = [0, ...changes.map(([, to]) => Number(to))];
      const context = `${stdout}\n${numbered(text)}`;
      let at = 0;
      for (const value of seen) assert.notEqual((at = values.indexOf(Number(value), at)), -1, `${value}\n${context}`);
      for (const [, , line, code] of changes)
        assert.ok(/\bv \+?= /.test(code) && Number(line) >= Math.min(...mainLines), `${line}\n${context}`);
      assert.equal(stderr, '');
    });
    await fc.assert(property, { seed: SEED + index, numRuns: RUNS, endOnFailure: true });
  });
});
