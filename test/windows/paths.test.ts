// Paths in each spelling that Windows takes.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { spelledPathOf } from '../../src/sources/text/paths';
import { debugShop, shop } from '../metadata/shop';
import { Project, ROOT, TSBUG } from '../support/project';
import { SHOP } from './projects';

test('a location takes a drive, either slash and any letter case', async () => {
  const project = new Project(SHOP);
  const path = project.path('Lib/Prices.ts');
  const spellings = [
    ...['Lib\\Prices.ts', 'lib/PRICES.ts', '.\\LIB\\prices.ts', 'prices.ts', `"${path}"`],
    ...[path.toLowerCase(), path.replaceAll('\\', '/'), `\\\\?\\${path}`, pathToFileURL(path).href],
  ];
  const commands = spellings.flatMap((file) => [`tbreak ${file}:3`, 'continue', 'p price']);
  const { replies, stops, stderr } = await project.debug('main.ts', commands);
  assert.equal(stderr, '');
  assert.deepEqual(stops, ['main.ts:1', ...spellings.map(() => 'Lib\\Prices.ts:3')]);
  assert.deepEqual(
    replies.filter((_, index) => index % 3 === 2),
    spellings.map((_, index) => String(index + 1)),
  );
});

test('a program that spells its files in another case has their true names, also for JSON', async () => {
  const project = new Project({
    'Main.js': "const twice = require('./lib/TWICE.js');\nconsole.log(twice(require('small')(1)));\n",
    'Lib/Twice.js': 'module.exports = (n) => {\n  return n * 2;\n};\n',
    'node_modules/small/Index.js': 'module.exports = (n) => {\n  n++;\n  return n;\n};\n',
  });
  const script = `process.chdir(process.cwd().toLowerCase()); process.argv.splice(1, 0, 'tsbug'); require(${JSON.stringify(TSBUG)})`;
  const input = 'break node_modules\\SMALL\\index.js:2\nbreak twice.js:2 if n === 2\ncontinue\nnext\ncontinue\n';
  const { stdout } = await project.node(['-e', script, '--', '--json', 'MAIN.js'], { input });
  const events = stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
  assert.deepEqual(
    events.filter(({ type }) => type === 'stop').map(({ file }) => file),
    ['Main.js', 'node_modules/small/Index.js', 'node_modules/small/Index.js', 'Lib/Twice.js'].map((name) =>
      project.path(name),
    ),
  );
});

test('steps pass over packages and over globs, and a backtrace names the package', async () => {
  const project = new Project({
    'main.js':
      "const each = require('each');\nconst help = require('./Vendor/help');\neach(help(function own() {\n  return 1;\n}));\n",
    'Vendor/help.js': 'module.exports = (fn) => {\n  return fn;\n};\n',
    'node_modules/each/index.js': 'const call = (fn) => fn();\nmodule.exports = (fn) => {\n  call(fn);\n};\n',
  });
  const commands = ['set skip node_modules .\\vendor\\*.js', 'continue 3', 'step', 'where'];
  const { stops, replies } = await project.debug('main.js', commands);
  assert.deepEqual(stops, ['main.js:1', 'main.js:3', 'main.js:4']);
  assert.match(replies[3], /2 frames in each /);
});

test("a compiler's maps lead to the sources, in a folder whose name a URL must encode", async () => {
  const files = Object.entries(SHOP).map(([name, text]) => [`é #1 [x]/${name}`, text]);
  const project = new Project(Object.fromEntries(files));
  const flags = ['--sourceMap', '--outDir', 'out', '--noCheck', '--ignoreConfig', '--module', 'commonjs'];
  await project.node([`${ROOT}\\node_modules\\typescript\\bin\\tsc`, ...flags, 'é #1 [x]\\main.ts']);
  const { stops, replies } = await project.debug('out\\main.js', ['break lib\\prices.ts:3', 'continue', 'p taxed']);
  assert.deepEqual([stops.at(-1), replies[2]], ['é #1 [x]\\Lib\\Prices.ts:3', '2']);
});

test('decorator metadata comes from the compiler of the project', async () => {
  await debugShop(new Project(shop('commonjs')));
});

test('save and source keep backslashes, and so do the arguments of restart', async () => {
  const project = new Project({ ...SHOP, 'args.js': 'console.log(JSON.stringify(process.argv.slice(2)));\n' });
  const commands = ['break lib\\prices.ts:3 if price > 4', 'set skip node_modules "a b\\c\\\\"', 'save ~\\kept.byebug'];
  await project.debug('main.ts', commands);
  const saved = readFileSync(`${project.home}\\kept.byebug`, 'utf8');
  assert.ok(saved.includes(`break "${project.path('Lib/Prices.ts')}":3 if price > 4\n`), saved);
  const again = await project.debug('main.ts', ['source ~/kept.byebug', 'continue', 'p price', 'show skip']);
  assert.equal(again.replies[2], '5');
  assert.ok(again.replies[3].includes('"a b\\c\\\\"'), again.replies[3]);

  const line = String.raw`restart C:\new\table "\\server\a b\\" say\"so\" dir\ 'x\'`;
  const words = ['C:\\new\\table', '\\\\server\\a b\\', 'say"so"', 'dir\\', 'x\\'];
  const { stdout } = await project.debug('args.js', [line, 'continue']);
  assert.ok(stdout.includes(JSON.stringify(words)), stdout);
});

// No share and no second system is at hand, so these are asked of the function.
test('the URLs of files on a share, and of a program on Linux, give their paths', () => {
  const onShare = [
    ...['file://server/share/a%20b.js', 'file:////server/share/a%20b.js', '//server/share/a b.js'],
    ...['\\\\?\\UNC\\server\\share\\a b.js', 'file:////%3F/UNC/server/share/a%20b.js'],
  ];
  for (const url of onShare) assert.equal(spelledPathOf(url), '\\\\server\\share\\a b.js', url);
  assert.equal(spelledPathOf('file:///app/a%20b.js'), '/app/a b.js');
});
