// Code that holds no breakpoint gets optimised, as V8's own trace shows.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

const V8_TRACES = ['--trace-osr', '--no-concurrent-osr'].map((flag) => `--node-arg=${flag}`);
const LOOP = "console.log('from here');\nfor (let i = 0; i < 3e6; i++) sum += i;\nconsole.log('to here');";

const PROGRAMS = {
  'the top level': ['main.cjs', `let sum = 0;\nsum++;\n${LOOP}`],
  'the top level of an ES module': ['main.mjs', `let sum = 0;\nsum++;\n${LOOP}`],
  'a function': ['main.cjs', `function hot(sum) {\n${LOOP}\n}\nhot(0);`],
  'an arrow in the first statement': ['main.cjs', `const hot = (sum) => {\n${LOOP}\n};\nhot(0);`],
  'a method in TypeScript': ['main.ts', `class A {\nhot(sum: number) {\n${LOOP}\n}\n}\nnew A().hot(0);`],
};

async function isOptimised(files: Record<string, string>, args: string[]) {
  const { stdout, stderr } = await new Project(files).tsbug([...V8_TRACES, '--batch', ...args]);
  assert.equal(stderr, '');
  return /^\[OSR - (compilation finished|entry)/m.test(/^from here\n([^]*)^to here$/m.exec(stdout)![1]);
}

for (const [where, [name, text]] of Object.entries(PROGRAMS)) {
  test(`a loop in ${where} is optimised after the first stop, after steps, and with no stop`, async () => {
    for (const options of [['-e', 'continue'], ['-e', 'step', '-e', 'continue'], ['--no-stop']])
      assert.ok(await isOptimised({ [name]: text }, [...options, name]), options.join(' '));
  });
}

test('a breakpoint slows its own function, and not the one around it', async () => {
  const files = {
    'main.js': "require('./late')(0);",
    'late.js': `module.exports = (sum) => {\nfunction unused() {\nreturn 1;\n}\n${LOOP}\nreturn [unused];\n};`,
  };
  const withBreakpointAt = (line) => isOptimised(files, ['--no-stop', '-e', `break late.js:${line}`, 'main.js']);
  assert.deepEqual([await withBreakpointAt(3), await withBreakpointAt(8)], [true, false]);
});
