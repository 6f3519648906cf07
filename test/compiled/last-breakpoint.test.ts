import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

const LINES = 'let a = 0;\nlet b = 0;\nlet c = 1;\nlet d = 2;\nconsole.log(a, b, c, d);\n';

for (const [title, options, commands, lines] of [
  ['the entry stop', [], ['step', 'next'], [1, 2, 3]],
  ['the entry stop, to a new breakpoint', [], ['break 4', 'continue'], [1, 4]],
  ['a temporary breakpoint', [], ['tbreak 8', 'continue', 'step', 'step'], [1, 8, 9, 10]],
  ['a deleted breakpoint', [], ['break 8', 'continue', 'delete 1', 'break 10', 'continue'], [1, 8, 10]],
  ['a changed condition', [], ['break 8', 'continue', 'condition 1 a', 'next'], [1, 8, 9]],
  ['a compiled-in condition', ['break 8 if !a'], ['continue', 'next'], [1, 8, 9]],
] as const) {
  test(`lines that call nothing are not passed over after ${title}`, async () => {
    const project = new Project({ 'main.js': `${LINES}function f() {\n${LINES}}\nf();\n` });
    const script = [...options, 'p 0', ...commands].flatMap((command) => ['-e', command]);
    const { stops } = project.transcript(await project.tsbug([...script, '--batch', 'main.js']));
    assert.deepEqual(
      stops,
      lines.map((line) => `main.js:${line}`),
    );
  });
}
