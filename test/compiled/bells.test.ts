// Work for every line is set up in a function only when its bell rings. With keepvars off there are none, and all is set up at once.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { programs, RECORDER, writeProgram } from '../stepping/generated-program';
import { Project } from '../support/project';

const RUNS = Number(process.env.ORACLE_RUNS ?? 1);
const SEED = Number(process.env.ORACLE_SEED ?? 70);

/** What is traced from the stop at `debugger` on. */
async function traceOf(project: Project, main: string, setUp: string[] = []) {
  const commands = [...setUp, 'p 0', 'set linetrace on', 'continue'].flatMap((command) => ['-e', command]);
  const { stdout, stderr } = project.transcript(await project.tsbug([...commands, '--no-stop', '--batch', main]));
  assert.equal(stderr, '');
  return stdout.slice(stdout.indexOf('line tracing is on'));
}

async function bothWays(project: Project, main: string) {
  const [rung, whole] = await Promise.all([traceOf(project, main), traceOf(project, main, ['set nokeepvars'])]);
  assert.equal(rung, whole);
  return rung;
}

const SUSPENDED = `
  export let open;
  const gate = new Promise((resolve) => (open = resolve));
  const fails = gate.then(() => {
    throw new Error('no');
  });
  const seen = [];
  export const calls = [
    async function simple() {
      await gate;
      seen.push('simple');
    },
    async function inLoop() {
      for (const pass of [1, 2]) {
        if (pass === 1) await gate;
      }
    },
    async function inTest() {
      if (await gate) seen.push('then');
      else {
        seen.push('else');
      }
    },
    async function caught() {
      try {
        return await fails;
      } catch {
      } finally {
        seen.push('finally');
      }
      seen.push('caught');
    },
    async function declared() {
      const first = await gate,
        second = seen.push(first);
    },
    async function iterated() {
      for await (const item of [gate]) {
        seen.push(item);
      }
    },
    async function inWhile() {
      while (await gate) {
        seen.push('never');
      }
      seen.push('while');
    },
  ];
  export function* numbers() {
    try {
      yield 1;
      seen.push('resumed');
      yield 2;
    } finally {
      seen.push('closed');
    }
  }
  export class Box {
    size = seen.push('field');
  }
  export const twice = (list) => list.map((item) => seen.push(item));
`;

for (const ending of ['mjs', 'ts']) {
  test(`calls that were suspended before the tracing began are traced when they go on: ${ending}`, async () => {
    const main = `
      import { Box, calls, numbers, open, twice } from './lib.${ending}';
      const all = Promise.all(calls.map((call) => call()));
      const [one, two] = [numbers(), numbers()];
      one.next();
      two.next();
      setImmediate(() => {
        debugger;
        one.return();
        two.next();
        twice([new Box()]);
        open(false);
      });`;
    const trace = await bothWays(
      new Project({ [`lib.${ending}`]: SUSPENDED, [`main.${ending}`]: main }),
      `main.${ending}`,
    );
    // Node 22 may abort on a condition in a class's initialiser, so that gets no probe either way.
    const field = process.version.startsWith('v22.') && ending === 'ts' ? [] : ['field'];
    for (const word of ['simple', 'else', 'finally', 'caught', 'while', 'resumed', 'closed', ...field])
      assert.ok(trace.includes(`seen.push('${word}')`), word);
  });

  test(`random code that has loaded is traced as if all of it had been set up: ${ending}`, async () => {
    const property = fc.asyncProperty(programs, async (shape) => {
      const { text } = writeProgram(shape, "import { r, each, tick, twice } from 'recorder';");
      // The first call is suspended at the stop, if it awaits anything.
      const main = `import { go } from './lib.${ending}';\nfunction run() {\n  const first = go();\n  debugger;\n  first.then(go);\n}\nsetImmediate(run);`;
      const lib = text.replace(/^\s*main\(/m, 'export const go = () => main(');
      const files = { [`lib.${ending}`]: lib, [`main.${ending}`]: main, 'node_modules/recorder/index.js': RECORDER };
      assert.match(await bothWays(new Project(files), `main.${ending}`), /^Tracing: lib[^]*^record /m);
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
  });
}

test('only the functions that run ring, and one that a watch calls is traced when the program calls it', async () => {
  const lib = `let count = 0;\n${['size', 'grow', 'never'].map((name) => `exports.${name} = function () {\n  return ${name === 'size' ? '' : '++'}count;\n};\n`).join('')}`;
  const main =
    "const { size, grow } = require('./lib');\nfunction main() {\n  debugger;\n  grow();\n  size();\n}\nmain();";
  const commands = ['set linetrace on', 'watch size()', 'continue', 'p [...__tsbug__.bells.rung].length', 'continue'];
  const { stdout, replies } = await new Project({ 'lib.js': lib, 'main.js': main }).debug(
    ['--no-stop', 'main.js'],
    commands,
  );
  assert.match(replies[2], /Tracing: lib.js:6 [^]*size\(\) changed from 0 to 1/);
  assert.equal(replies[3], '2');
  assert.equal(stdout.match(/Tracing: lib.js:3 /g)?.length, 1);
});
