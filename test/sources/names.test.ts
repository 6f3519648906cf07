// Whatever name a tool gives a source or a script, its file is found.
import assert from 'node:assert/strict';
import { utimesSync } from 'node:fs';
import { describe, it, test } from 'node:test';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { Project } from '../support/project';

const CART = 'type Price = number;\n\nconst price: Price = 2;\nconsole.log(price);\n';

/** The cart compiled into dist, with these fields in its map. */
function built(fields: object, source = CART) {
  const { code, map } = transformSync(source, { loader: 'ts', sourcemap: 'external', sourcesContent: false });
  return new Project({
    'package.json': '{}',
    'src/cart.ts': source,
    'dist/cart.js': `${code}//# sourceMappingURL=cart.js.map\n`,
    'dist/cart.js.map': JSON.stringify({ ...JSON.parse(map), ...fields }),
  });
}

const NAMES: [string | null, object?][] = [
  ['webpack://shop/./src/cart.ts'],
  ['webpack://@acme/shop/./src/cart.ts?a1b2'],
  ['webpack:///./node_modules/a-loader/index.js!./src/cart.ts'],
  ['turbopack:///[project]/src/cart.ts'],
  ['../src/cart.ts?t=123'],
  ['cart.ts', { sourceRoot: '/' }],
  ['cart.ts', { sourceRoot: 'https://example.com/src/', sourcesContent: [CART] }],
  ['/home/builder/shop/src/cart.ts'],
  [null, { sourcesContent: [CART] }],
];

describe('a breakpoint binds in a source that its map calls', { concurrency: 2 }, () => {
  for (const [name, fields] of NAMES) {
    it(`${name} ${JSON.stringify(Object.keys(fields ?? {}))}`, async () => {
      const args = ['--batch', '--no-stop', '-e', 'break src/cart.ts:4; p price + 1', 'dist/cart.js'];
      const { stops, stdout, stderr } = await built({ sources: [name], ...fields }).debug(args, []);
      assert.deepEqual([stops, stderr, stdout.endsWith('3\n2\n')], [['src/cart.ts:4'], '', true]);
    });
  }
});

test('a step passes over a source on the ignoreList', async () => {
  const project = built({ sources: ['../src/cart.ts'], ignoreList: [0] });
  project.write('main.js', "require('./dist/cart.js');\nconsole.log('end');\n");
  assert.deepEqual((await project.debug('main.js', ['step'])).stops, ['main.js:1', 'main.js:2']);
});

test('a vm script with a file name and a line offset stops on the lines of that file', async () => {
  const project = new Project({
    'notes.txt': 'Title\n\nconst a = 1;\nconst b = a + 1;\nb;\n',
    'main.js': `
      const code = require('fs').readFileSync('notes.txt', 'utf8').split('\\n').slice(2).join('\\n');
      require('vm').runInNewContext(code, {}, { filename: require('path').resolve('notes.txt'), lineOffset: 2 });`,
  });
  const { stops, replies } = await project.debug('main.js', ['break notes.txt:4', 'continue', 'p a', 'next']);
  assert.deepEqual([stops.slice(1), replies[2]], [['notes.txt:4', 'notes.txt:5'], '1']);
  assert.match(replies[1], /^=> 4: const b = a \+ 1;$/m);
});

test('a source that is newer than its build gets a warning', async () => {
  const project = built({ sources: ['../src/cart.ts'] }).write('src/cart.ts', `// new\n${CART}`);
  utimesSync(project.path('dist/cart.js'), 1, 1);
  const { stderr } = await project.debug('dist/cart.js', []);
  assert.match(stderr, /^\*\*\* src\/cart\.ts is newer than dist\/cart\.js, .* Build again.*\n$/);
});

test("a dev server's old chunk gets that warning only if the program stops in it", async () => {
  const source = 'exports.page = () => {\n  return 1 as number;\n};\n';
  const project = new Project({
    'page.ts': source.replace('1', '2'),
    '.next/chunk.js': transformSync(source, { loader: 'ts', sourcemap: 'inline', sourcefile: '../page.ts' }).code,
    'main.js': "const { page } = require('./.next/chunk.js');\nif (process.argv[2]) page();\n",
  });
  utimesSync(project.path('.next/chunk.js'), 1, 1);
  const commands = ['break page.ts:2', 'continue'];
  assert.equal((await project.debug(['main.js'], commands)).stderr, '');
  assert.match((await project.debug(['main.js', 'call'], commands)).stderr, /page\.ts is newer than/);
});

test('debugger stops in evaluated code', async () => {
  const project = new Project({
    'main.js': "new Function('z', 'const w = z * 2;\\ndebugger;\\nreturn w;')(4);\nconst v = 5;\neval('debugger;');",
  });
  const { replies } = await project.debug(['--no-stop', 'main.js'], ['p w + 1', 'continue', 'p v']);
  assert.deepEqual([replies[0], replies[2]], ['9', '5']);
});

test('private fields that tsc has lowered are printed', async () => {
  const source = 'class Till {\n  #cash = 10;\n  read() {\n    return this.#cash;\n  }\n}\nnew Till().read();\n';
  const compilerOptions = { target: ts.ScriptTarget.ES2020, inlineSourceMap: true };
  const { outputText } = ts.transpileModule(source, { fileName: 'till.ts', compilerOptions });
  const project = new Project({ 'till.ts': source, 'till.js': outputText });
  const { replies } = await project.debug('till.js', ['break till.ts:4', 'continue', 'p this']);
  assert.equal(replies[2], 'Till { #cash: 10 }');
});

test("React's stand-ins never stop, whatever name they borrow", async () => {
  const note = '/* This module was rendered by a Server Component. Turn on Source Maps to see the server source. */';
  const standIns = [
    `({"Promise.all":_=>_()})\n${note}\n//# sourceURL=<anonymous>`,
    `({"Promise.all":_=>_()})\n${note}\n//# sourceURL=index%200`,
    `${note}\n({"Page":\n_=>  _()})\n//# sourceURL=file://FOLDER/page.js`,
    `${note}\n({"Page":\n_=>  _()})\n//# sourceURL=about://React/Server/file://FOLDER/page.js?1`,
  ];
  const project = new Project({
    'node_modules/react/index.js': `
      const texts = ${JSON.stringify(standIns)}.map((text) => text.replace('FOLDER', process.cwd()));
      exports.replay = () => texts.forEach((text) => Object.values((0, eval)(text))[0](Math.random));`,
    'page.js': 'exports.Page = () => {\n  const a = 1;\n  return a;\n};\n',
    'main.js': "const { replay } = require('react');\nreplay();\nreplay();\nrequire('./page').Page();\n",
  });
  const { stops } = await project.debug('main.js', ['break page.js:3', 'next', 'step', 'next', 'continue', 'continue']);
  assert.deepEqual(stops, ['main.js:1', 'main.js:2', 'main.js:3', 'main.js:4', 'page.js:3']);
});

test("code that borrows the name of a framework's chunk does not hide the sources of the real one", async () => {
  const source = 'exports.page = () => {\n  const a: number = 1;\n  return a;\n};\n';
  const { code } = transformSync(source, { loader: 'ts', sourcemap: 'inline', sourcefile: '../page.ts' });
  const project = new Project({
    'page.ts': source,
    '.next/chunk.js': code,
    'main.js': [
      "const { page } = require('./.next/chunk.js');",
      'const borrower = (0, eval)(`(call) => call()\\n//# sourceURL=file://${__dirname}/.next/chunk.js`);',
      'borrower(page);',
    ].join('\n'),
  });
  const { stops } = await project.debug('main.js', ['next', 'next', 'step', 'next', 'continue']);
  assert.deepEqual(stops, ['main.js:1', 'main.js:2', 'main.js:3', 'page.ts:2', 'page.ts:3']);
});
