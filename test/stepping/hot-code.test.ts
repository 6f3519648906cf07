// Code that V8 has compiled further stops, and shows its values, as cold code does.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { projectWith } from '../embed/support';
import { NODE_MAJOR, Project } from '../support/project';

// At the stop, none of the callback's closures is alive.
const WARM = `
  function sum(numbers) {
    let total = 0;
    numbers.forEach((number) => {
      total += number;
    });
    return total;
  }
  for (let round = 0; round < 50; round++) sum([1, 2, 3]);
  gc(), gc();
  require('tsbug').byebug();
  sum([4]);`;
const FLAGS = ['--expose-gc', '--always-sparkplug'];

test('a breakpoint stops in a callback that has run often', async () => {
  const project = projectWith({ 'main.js': WARM });
  const commands = ['break 4', 'continue', 'p number'];
  const launched = await project.debug([...FLAGS.map((flag) => `--node-arg=${flag}`), '--no-stop', 'main.js'], commands);
  const joined = await project.node([...FLAGS, 'main.js'], { env: { TSBUG_COMMANDS: commands.join(';') } });
  for (const { stops, replies } of [launched, project.transcript(joined)])
    assert.deepEqual([stops, replies[2]], [['main.js:11', 'main.js:4'], '4']);
});

for (const extension of ['js', 'ts']) {
  test(`the functions of a .${extension} file are traced after V8 has collected the code around them`, async () => {
    const project = new Project({
      [`lib.${extension}`]: `
        (function wrapper() {
          exports.Box = class {
            open() {
              return [1].map(
                (n) => n + 1);
            }
          };
        })();`,
      [`main.${extension}`]: "const { Box } = require('./lib');\ngc(), gc();\ndebugger;\nnew Box().open();",
    });
    const args = ['--node-arg=--expose-gc', '--no-stop', `main.${extension}`];
    const { stdout } = await project.debug(args, ['set linetrace on', 'continue']);
    assert.deepEqual(stdout.match(/(?<=^Tracing: lib...:)\d+/gm), ['4', '5']);
  });
}

test('an object that optimised code has no need to build is shown, or said to be gone', async () => {
  const project = new Project({
    'main.js': `
      function check(i) {
        if (i === 999_990) debugger;
      }
      function work(i) {
        const pair = [i, 2];
        check(i);
        return pair[1];
      }
      for (let i = 0; i < 1e6; i++) work(i);`,
  });
  const args = ['--node-arg=--no-concurrent-recompilation', '--no-stop', 'main.js'];
  const { replies, stderr } = await project.debug(args, ['up', 'p pair']);
  assert.match(replies[1] + stderr, NODE_MAJOR > 20 ? /^\[ 999990, 2 \]$|optimised it away/ : /^\[ 999990, 2 \]$/);
});
