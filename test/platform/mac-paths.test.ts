// How tsbug takes paths on macOS. Elsewhere a copy is told that case is ignored, which is a Mac whose disk heeds case.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { onLinux, Project, ROOT } from '../support/project';

const copy = new Project();
for (const name of ['bin', 'dist', 'package.json']) cpSync(join(ROOT, name), copy.path(name), { recursive: true });
symlinkSync(join(ROOT, 'node_modules'), copy.path('node_modules'));
for (const name of readdirSync(copy.path('dist')).filter((each) => each.endsWith('.js'))) {
  const path = copy.path(`dist/${name}`);
  writeFileSync(path, readFileSync(path, 'utf8').replace(/^var IGNORES_CASE = .*$/m, 'var IGNORES_CASE = true;'));
}

const projectWith = (files: Record<string, string>) =>
  new Project(files, dirname(copy.folder), copy.path('bin/tsbug.js'));

test('the end of a path fits in any letter case, and however its accents are encoded', async () => {
  const project = projectWith({
    'main.js': "require('./src/Lib/Cafe\u0301.js');\n",
    'src/Lib/Cafe\u0301.js': 'let cups = 1;\ncups++;\n',
  });
  const { stops } = await project.debug('main.js', ['break lib/CAF\u00c9.js:2', 'continue']);
  assert.deepEqual(stops, ['main.js:1', 'src/Lib/Cafe\u0301.js:2']);
});

test('of two files that differ only in case, the one that was typed is meant', onLinux('it needs both'), async () => {
  const project = projectWith({
    'main.js': "require('./src/util.js');\nrequire('./src/Util.js');\n",
    'src/util.js': 'exports.one = 1;\n',
    'src/Util.js': 'exports.two = 2;\n',
  });
  const { stops } = await project.debug('main.js', ['break Util.js:1', 'continue']);
  assert.deepEqual(stops, ['main.js:1', 'src/Util.js:1']);
});

test('a path may lead through a link, as /tmp does: in a glob, and to a file that is yet to be written', async () => {
  const project = projectWith({
    'main.js': "require('./Vendor/make.js')(function own() {\n  require('./made.js');\n});\n",
    'Vendor/make.js':
      "module.exports = (next) => {\n  require('fs').writeFileSync('made.js', 'let a = 1;');\n  next();\n};\n",
  });
  const link = join(project.home, 'tmp');
  symlinkSync(project.folder, link);
  const commands = [`set skip ${link}/Vendor/*.JS`, `break ${link}/made.js:1`, 'step', 'continue'];
  const { stops } = await project.debug('main.js', commands);
  assert.deepEqual(stops, ['main.js:1', 'main.js:2', 'made.js:1']);
});
