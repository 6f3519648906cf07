// The files in v1 are as release e60eaf6 wrote or shipped them, for a program in /tmp/project. Never change them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { conversation } from '../embed/support';
import { Project } from '../support/project';

const MAIN = 'function add(a, b) {\n  const sum = a + b;\n  return sum;\n}\nglobalThis.total = add(1, 2);\n';
const stored = (name: string) => readFileSync(join(__dirname, 'v1', name), 'utf8');

test('a save file of version 1 restores all that it holds, and a start-up file may save over it', async () => {
  const project = new Project({ 'main.js': MAIN, '.byebugrc': 'source save\nsave' });
  const saved = stored('save').replaceAll('/tmp/project', project.folder);
  const { stderr } = await project.write('save', saved).debug('main.js', []);
  assert.equal(stderr, '');
  const again = readFileSync(project.path('save'), 'utf8').split('\n');
  assert.deepEqual(
    again.filter((line) => saved.split('\n').includes(line)),
    saved.split('\n'),
  );
});

test('a history of version 1 is recalled whole, and added to', async () => {
  const project = new Project({ 'main.js': MAIN, history: stored('history'), '.byebugrc': 'set histfile history' });
  const talk = conversation(project, project.terminal(['--no-color', 'main.js']));
  await talk.prompt();
  assert.match(await talk.send('history'), /1 +set savefile save\n[^]*6 +p \[1,\n *2\]\n +7 +save\n/);
  assert.equal(readFileSync(project.path('history'), 'utf8'), `${stored('history')}history\n`);
  await talk.finish('q!');
});

test('a .byebugrc of version 1 runs with no complaint', async () => {
  const project = new Project({ 'main.js': MAIN, '.byebugrc': stored('byebugrc') });
  const { stderr, replies } = await project.debug('main.js', ['show listsize']);
  assert.deepEqual([stderr, replies[0]], ['', 'listsize is 20.']);
});
