import assert from 'node:assert/strict';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { Project } from '../support/project';

test('a breakpoint stops at a statement whose only entry in the map is at its indentation', async () => {
  const text = 'let spins: number = 0;\nwhile (spins < 1) {\n  spins++;\n}\n';
  const { code } = transformSync(text, { loader: 'ts', sourcemap: 'inline', sourcefile: 'main.ts' });
  const project = new Project({ 'main.ts': text, 'out.js': code });
  assert.deepEqual((await project.debug('out.js', ['break main.ts:3', 'continue'])).stops, ['main.ts:1', 'main.ts:3']);
});

test('the lines of a namespace are traced in their order', async () => {
  const project = new Project({ 'main.ts': 'namespace N {\n  export const q = 1;\n  console.log(q);\n}\n' });
  const { stdout } = await project.debug(['--trace', '--no-stop', 'main.ts'], []);
  assert.deepEqual(stdout.match(/(?<=^Tracing: main\.ts:)[23]/gm), ['2', '3']);
});

test('a .cts file keeps its outer variables', async () => {
  const text = 'function outer(kept: number) {\n  return () => {\n    debugger;\n  };\n}\nouter(42)();\n';
  const { replies } = await new Project({ 'main.cts': text }).debug(['--no-stop', 'main.cts'], ['p kept']);
  assert.equal(replies[0], '42');
});

test('a file that is too much for the parser runs, and can be stopped in', async () => {
  const project = new Project({ 'main.js': `const a = 1;\nconst sum = a${' + a'.repeat(200_000)};\ndebugger;\n` });
  const { replies, status } = await project.debug(['--no-stop', 'main.js'], ['p sum']);
  assert.deepEqual([replies[0], status], ['200001', 0]);
});
