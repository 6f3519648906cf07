import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project, ROOT } from '../support/project';

const source = readFileSync(join(ROOT, 'fixtures/triangle.ts'), 'utf8');
const COMMANDS = ['step', 'p tri', 'step', 'display tri', 'display i', 'set linetrace on', 'set basename on', 'finish'];

function listing(first: number, last: number, current: number, name: string) {
  const lines = source.split('\n').slice(first - 1, last);
  const rows = lines.map(
    (text, index) => `${first + index === current ? '=>' : '  '} ${String(first + index).padStart(2)}: ${text}\n`,
  );
  return `[${first}, ${last}] in ${name}\n${rows.join('')}`;
}

function tutorial(path: string) {
  const pass = (before: number, i: number) =>
    `Tracing: triangle.ts:5 tri += i;\n1: tri = ${before}\n2: i = ${i}\n` +
    `Tracing: triangle.ts:4 for (let i = 0; i <= n; i++) {\n1: tri = ${before + i}\n2: i = ${i}\n`;
  return [
    listing(2, 11, 10, path),
    `(byebug) step\n${listing(1, 10, 3, path)}`,
    '(byebug) p tri\n<it is not initialised yet>\n',
    `(byebug) step\n${listing(1, 10, 4, path)}`,
    '(byebug) display tri\n1: tri = 0\n',
    '(byebug) display i\n2: i = undefined\n',
    '(byebug) set linetrace on\nline tracing is on.\n',
    '(byebug) set basename on\nbasename is on.\n',
    `(byebug) finish\n${pass(0, 0)}${pass(0, 1)}${pass(1, 2)}${pass(3, 3)}`,
    'Tracing: triangle.ts:7 return tri;\n1: tri = 6\n2: i =\n',
    'Tracing: triangle.ts:11 console.log(t);\n1: tri =\n2: i =\n',
    `Return value is: 6\n${listing(2, 11, 11, 'triangle.ts')}1: tri =\n2: i =\n`,
    '(byebug) quit\nReally quit? (y/n) y\n',
  ].join('');
}

for (const type of ['commonjs', 'module']) {
  test(`the tutorial reads as printed when it is piped in, as ${type}`, async () => {
    const project = new Project({ 'triangle.ts': source, 'package.json': JSON.stringify({ type }) });
    const outcome = await project.tsbug(['triangle.ts'], { input: [...COMMANDS, 'quit', 'y', ''].join('\n') });
    assert.deepEqual(outcome, { stdout: tutorial(project.path('triangle.ts')), stderr: '', status: 0, signal: null });
  });
}

test('the tutorial reads as printed on a terminal, in colour', async () => {
  const project = new Project({ 'triangle.ts': source });
  const terminal = project.terminal(['triangle.ts']);
  for (const command of [...COMMANDS, 'quit']) {
    await terminal.waitFor(/\n\(byebug\) /);
    terminal.type(`${command}\r`);
  }
  await terminal.waitFor('Really quit? (y/n) ');
  terminal.type('y\r');
  assert.equal((await terminal.exited).exitCode, 0);
  assert.equal(await terminal.screen(), tutorial(project.path('triangle.ts')).replace(/ +$/gm, '').trimEnd());
  assert.match(terminal.raw, /\[[\d;]+mconst.\[/);
});
