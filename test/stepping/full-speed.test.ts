// Code that holds no breakpoint gets optimised, as V8's own trace shows. The programs run until it has.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NODE_MAJOR, Project } from '../support/project';

const WORK = 'sum = (sum + 1) % 7;';
const FOREVER = 'for (let sum = 0; ; ) sum = ';
const WAYS = [['-e', 'continue'], ['-e', 'step 3', '-e', 'continue'], ['--no-stop']];

const PROGRAMS = {
  'a function': ['main.cjs', `function hot(sum) {\n${WORK}\nreturn sum;\n}\n${FOREVER}hot(sum);`],
  'an arrow in the first statement': [
    'main.mjs',
    `const hot = (sum) => {\n${WORK}\nreturn sum;\n};\n${FOREVER}hot(sum);`,
  ],
  'a method': ['main.ts', `class A {\nstatic hot(sum: number) {\n${WORK}\nreturn sum;\n}\n}\n${FOREVER}A.hot(sum);`],
};

async function runUntil(optimised: RegExp, files: Record<string, string>, args: string[]) {
  const flags = ['--trace-opt', '--trace-osr', '--no-turbo-inlining'].map((flag) => `--node-arg=${flag}`);
  const { child, waitFor, ended } = new Project(files).session([...flags, '--batch', ...args]);
  await waitFor(optimised);
  child.kill();
  assert.equal((await ended).stderr, '');
}

const HOT = /completed optimizing .*<JSFunction hot /;

for (const [what, [name, text]] of Object.entries(PROGRAMS)) {
  test(`${what} is optimised after the first stop, after steps, and with no stop`, async () => {
    for (const options of WAYS) await runUntil(HOT, { [name]: text }, [...options, name]);
  });
}

for (const name of ['main.cjs', 'main.mjs']) {
  test(`the top level of ${name} is optimised too`, { skip: NODE_MAJOR === 22 }, async () => {
    const text = `let sum = 0;\nsum++;\nsum++;\nconsole.log('from here');\nfor (;;) ${WORK}`;
    for (const options of WAYS) await runUntil(/^from here\n[^]*OSR - entry/m, { [name]: text }, [...options, name]);
  });
}

test('a breakpoint does not slow the function around its own', async () => {
  const files = {
    'main.js': `const hot = require('./late');\n${FOREVER}hot(sum);`,
    'late.js': `module.exports = function hot(sum) {\nif (sum < 0) return () => {\nreturn 1;\n};\n${WORK}\nreturn sum;\n};`,
  };
  await runUntil(HOT, files, ['--no-stop', '-e', 'break late.js:3', 'main.js']);
});
