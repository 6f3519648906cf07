import assert from 'node:assert/strict';
import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project } from '../support/project';

const program = (value: number) =>
  `function outer(kept) {\n  return () => {\n    debugger;\n  };\n}\nouter(${value})();\n// ${'padding '.repeat(99)}\n`;

test('the transform of a file is kept in a private folder, until the file changes', async () => {
  const project = new Project({ 'main.js': program(1) });
  const folder = join(project.home, '.cache/tsbug');
  const run = async () => {
    const { replies } = await project.debug(['--no-stop', 'main.js'], ['p kept'], { XDG_CACHE_HOME: undefined });
    const { ino, mtimeMs } = statSync(join(folder, readdirSync(folder).find((name) => name.startsWith('source-'))!));
    return { value: replies[0], entry: `${ino} ${mtimeMs}` };
  };
  const first = await run();
  assert.equal(first.value, '1');
  assert.equal(statSync(folder).mode & 0o777, 0o700);
  assert.deepEqual(await run(), first);
  project.write('main.js', program(2));
  const second = await run();
  assert.equal(second.value, '2');
  assert.notEqual(second.entry, first.entry);
  chmodSync(folder, 0o777);
  project.write('main.js', program(3));
  assert.deepEqual(await run(), { value: '3', entry: second.entry });
  assert.deepEqual(readdirSync(project.folder), ['main.js']);
});

test('the debugger keeps its own compiled code, and runs the same from an entry that is whole or damaged', async () => {
  const project = new Project({ 'main.js': program(1) });
  const folder = join(project.home, '.cache/tsbug');
  const run = async () => {
    const { replies } = await project.debug(['--no-stop', 'main.js'], ['p kept'], { XDG_CACHE_HOME: undefined });
    assert.equal(replies[0], '1');
    const path = join(folder, readdirSync(folder).find((name) => name.startsWith('cli-'))!);
    return { path, inode: statSync(path).ino };
  };
  const first = await run();
  assert.deepEqual(await run(), first);
  const bytes = readFileSync(first.path);
  writeFileSync(first.path, bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 50_000));
  assert.notEqual((await run()).inode, first.inode);
});
