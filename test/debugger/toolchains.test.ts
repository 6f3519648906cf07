// One session, as the user sees it, against each toolchain.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { describe, test } from 'node:test';
import { buildSync } from 'esbuild';
import ts from 'typescript';
import { NODE_MAJOR, Project, stopsIn } from '../support/project';

const UTIL = `
  export let calls: number = 0;
  export function double(n: number): number {
    calls += 1;
    return n * 2;
  }
  export default function greet(name: string): string {
    return 'hi ' + name;
  }`;

const MAIN = `
  import greet, { double as twice, calls } from './util.ts';
  export const x: string = 'outer';
  class Account {
    #balance: number = 10;
    async deposit(x: number, label: string): Promise<number> {
      const amounts = [x, x + 1].map((amount) => {
        let x = twice(amount);
        console.log(x, amount, this.#balance);
        return x;
      });
      await new Promise((resolve) => setImmediate(resolve));
      this.#balance += amounts[0] + x;
      console.log(label, amounts);
      return this.#balance;
    }
  }
  async function main(): Promise<void> {
    const balance = await new Account().deposit(3, 'first');
    console.log(greet(x), balance, calls, balance);
  }
  main();`;

interface Toolchain {
  /** Builds the project, and gives tsbug's arguments. */
  build(project: Project): string[];
  type?: string;
  skip?: boolean;
  /** Outer variables are kept only in what is at least mapped statement by statement. */
  isMinified?: boolean;
}

function tsc(options: ts.CompilerOptions) {
  return (project: Project) => {
    const all = {
      outDir: project.path('dist'),
      rootDir: project.folder,
      rewriteRelativeImportExtensions: true,
      noLib: true,
      types: [],
      ...options,
    };
    ts.createProgram([project.path('main.ts')], all).emit();
    return ['dist/main.js'];
  };
}

function bundle(minify: boolean) {
  return (project: Project) => {
    buildSync({
      absWorkingDir: project.folder,
      entryPoints: ['main.ts'],
      outfile: 'dist/app.js',
      bundle: true,
      platform: 'node',
      sourcemap: true,
      minify,
    });
    return ['dist/app.js'];
  };
}

const { CommonJS, ES2022 } = ts.ModuleKind;
const TOOLCHAINS: Record<string, Toolchain> = {
  'tsx as an ES module': { type: 'module', build: () => ['main.ts'] },
  'tsx as CommonJS': { build: () => ['main.ts'] },
  'tsc to CommonJS with external maps': {
    build: tsc({ module: CommonJS, target: ts.ScriptTarget.ES2022, sourceMap: true }),
  },
  'tsc to an ES module with inline maps': {
    type: 'module',
    build: tsc({ module: ES2022, target: ts.ScriptTarget.ES2022, inlineSourceMap: true }),
  },
  'tsc to ES2015': {
    build: tsc({ module: CommonJS, target: ts.ScriptTarget.ES2015, sourceMap: true, inlineSources: true }),
  },
  'ts-node with decorators and metadata': {
    build(project) {
      const compilerOptions = {
        target: 'es2020',
        module: 'commonjs',
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
      };
      project
        .link('ts-node', 'typescript')
        .write(
          'tsconfig.json',
          JSON.stringify({ compilerOptions, 'ts-node': { transpileOnly: true, ignoreDiagnostics: [5107, 5101] } }),
        );
      project.write(
        'main.ts',
        MAIN.replace('class Account', '@((target) => target) class Account').replace(
          'async deposit',
          '@(() => {}) async deposit',
        ),
      );
      project.write('start.js', "require('./main.ts');");
      return ['--no-stop', '-r', 'ts-node/register', 'start.js'];
    },
  },
  'an esbuild bundle': { build: bundle(false) },
  'a minified esbuild bundle': { build: bundle(true), isMinified: true },
  "Node's type stripping": {
    type: 'module',
    skip: NODE_MAJOR < 22,
    build: (project) => (
      project.write('start.js', "import './main.ts';"),
      ['--no-stop', '--node-arg=--no-warnings', 'start.js']
    ),
  },
};

describe('the source as it was written', () => {
  for (const [name, { build, type = 'commonjs', skip, isMinified }] of Object.entries(TOOLCHAINS)) {
    test(`is what is debugged under ${name}`, { skip }, async () => {
      const project = new Project({
        'package.json': JSON.stringify({ type }),
        'main.ts': MAIN,
        'util.ts': UTIL,
        '.byebugrc': 'break main.ts:8 if x === 8 && calls > 0',
      });
      const args = build(project);
      const rows: [string, string | RegExp][] = [
        [args[0] === '--no-stop' ? 'frame' : 'continue', 'main.ts:8'],
        ['p [x, amount as number, calls, this.#balance, greet("you")]', /^\[ 8, 4, 2, 10, 'hi you' \]$/],
        ['var local', /^amount = 4\nx = 8$/],
        ['var all', /^(?![^]*(__|import_|_1 |_this|_Account))[^]*\ntwice = \[Function/],
        ['p label', /^'first'$/],
        [
          'where',
          /#0 +<anonymous>\(amount=4\) at main.ts:8\n[^]*Account#deposit\(x=3, label='first'\) at main.ts:6\n[^]*main\(\) at main.ts:18/,
        ],
        ['x = 100; finish', /Return value is: 100\n/],
        ['continue 12', 'main.ts:12'],
        ['p [x, amounts]', /^\[ 3, \[ 6, 100 \] \]$/],
        ...(isMinified
          ? []
          : ([
              ['next', 'main.ts:13'],
              ['finish', /Return value is: 19\n[^]*=> 19:/],
              ['step', 'util.ts:7'],
              ['up; p x', /\n'outer'$/],
            ] as const)),
      ];
      const { replies, stderr, stdout } = await project.debug(args, [...rows.map(([command]) => command), 'quit!']);
      assert.equal(stderr, '');
      rows.forEach(([command, expected], index) => {
        if (typeof expected === 'string')
          assert.deepEqual(stopsIn(`${replies[index]}\n`), [expected], `${command}\n${stdout}`);
        else assert.match(replies[index], expected, `${command}\n${replies[index]}`);
      });
    });
  }
});

test("a missing, broken or remote map gives one warning for the user's file and none for a dependency", async () => {
  const file = (url: string) => `exports.f = function f(a) {\n  return a + 1;\n};\n//# sourceMappingURL=${url}`;
  const project = new Project({
    'missing.js': file('none.map'),
    'broken.js': file('broken.map'),
    'broken.map': '{"version":3,',
    'remote.js': file('http://127.0.0.1:1/remote.map'),
    'node_modules/package/index.js': file('none.map'),
    'main.js':
      "for (const name of ['./missing', './broken', './remote', 'package']) require(name).f(1), require(name).f(2);",
  });
  const names = ['missing.js', 'broken.js', 'remote.js', 'node_modules/package/index.js'];
  const { stops, stderr } = await project.debug('main.js', [
    ...names.map((name) => `break ${name}:2`),
    ...Array(8).fill('continue'),
  ]);
  assert.deepEqual(
    stops.slice(1),
    names.flatMap((name) => [`${name}:2`, `${name}:2`]),
  );
  assert.deepEqual(stderr.match(/^.*?: its source map \S+ \S+/gm), [
    '*** missing.js is shown as JavaScript: its source map none.map cannot',
    '*** broken.js is shown as JavaScript: its source map is damaged',
    '*** remote.js is shown as JavaScript: its source map is at',
  ]);
  assert.equal(stderr.split('\n').length, 4);
});

test('steps pass over the packages in a bundle, and reach the callbacks that they call', async () => {
  const project = new Project({
    'node_modules/slow/index.js':
      'exports.run = (callback) => {\n  let sum = 0;\n  for (let i = 0; i < 1e5; i++) sum += i;\n  return callback(sum);\n};',
    'main.ts': "import { run } from 'slow';\nrun((sum: number) => {\n  console.log(sum);\n});\nconsole.log('end');",
  });
  const args = bundle(false)(project);
  rmSync(project.path('node_modules'), { recursive: true });
  assert.deepEqual((await project.debug(args, ['until 2', 'step', 'step'])).stops.slice(-3), [
    'main.ts:2',
    'main.ts:3',
    'main.ts:5',
  ]);
});

const CLOSURES = `
  const name = 'module';
  function outer(label, shared) {
    [1].forEach(() => {
      debugger;
    });
    const inner = () => {
      debugger;
      return shared;
    };
    inner();
    return inner;
  }
  const first = outer('first', 1);
  (function other(label) {
    first();
  })('wrong');`;

test('keepvars keeps the outer variables that V8 would drop', async () => {
  const { replies } = await new Project({ 'main.mjs': CLOSURES }).debug(
    ['--no-stop', 'main.mjs'],
    ['continue; continue', 'p [label, name]', 'label = "set"', 'p label'],
  );
  assert.deepEqual(replies.slice(1, 4), ["[ 'first', 'module' ]", "'set'", "'set'"]);
});

test('without keepvars they come from an outer frame that is provably the right call, or the reason is given', async () => {
  const project = new Project({ 'main.mjs': CLOSURES, '.byebugrc': 'set nokeepvars\nset noautolist' });
  const commands = [
    'p [label, name]',
    'label = 1',
    'continue; p [label, shared]',
    'continue; p name',
    'p label',
    'p typeof label',
  ];
  const { replies, stderr } = await project.debug(['--no-stop', 'main.mjs'], commands);
  assert.deepEqual(
    [replies[0], replies[2], replies[3]],
    ["[ 'first', 'module' ]", "At main.mjs:7\n[ 'first', 1 ]", "At main.mjs:7\n'module'"],
  );
  assert.match(
    stderr,
    /^\*\*\* label cannot be assigned.*\n(\*\*\* label has no value here: V8 has dropped it.*\n){2}$/,
  );
});

test('looking at a constructor before it has called super does not break it', async () => {
  const project = new Project({
    'main.ts': `
      class Base { constructor(readonly size: number) {} }
      class Box extends Base {
        constructor(side: number) {
          const area = side * side;
          super(area);
        }
      }
      console.log(new Box(3).size, new Box(4).size);`,
  });
  const commands = [
    'break 5 if area > 9',
    'log 4 side',
    'display area',
    'set linetrace on',
    'continue',
    'p [side, area]',
    'where',
    'side = 1',
    'continue',
  ];
  const { replies, stderr } = await project.debug('main.ts', commands);
  assert.match(replies[4], /main.ts:4: 3\n[^]*1: area = 9\n[^]*main.ts:4: 4\n[^]*Stopped by breakpoint 1/);
  assert.deepEqual(
    [replies[5], stderr],
    ['[ 4, 16 ]', '*** side cannot be assigned: V8 cannot do that before super() has run.\n'],
  );
  assert.match(replies[8], /^9 16$/m);
});

for (const [how, startup] of [
  ['compiled in', ['break main.js:4 if this', 'log main.js:7 this']],
  ['set at the prompt', []],
  ['run by V8', ['set nocheckpoints']],
]) {
  test(`before super(), this has no value, also in a condition that is ${how}`, async () => {
    const project = new Project({
      '.byebugrc': startup.join('\n'),
      'main.js': `
        class Box extends Object {
          constructor(isWide) {
            if (!isWide) {
              isWide = false;
              super();
            } else {
              super();
              this.isWide = isWide;
            }
          }
        }
        console.log(new Box(false), new Box(true));`,
    });
    const probes = startup.length === 2 ? [] : ['break 4 if this', 'log 7 this'];
    const commands = [...probes, 'break 8', 'continue', 'p this', 'continue', 'p this', 'continue'];
    const { stops, replies, stdout, stderr } = await project.debug(['--quit', 'main.js'], commands);
    const lost = 'this has no value here: the call of super\\(\\) is still ahead';
    assert.deepEqual(stops.slice(1), ['main.js:4', 'main.js:8']);
    assert.match(stderr, new RegExp(`^.*condition of breakpoint 1.*${lost}.*\n\\*\\*\\* ${lost}`));
    assert.match(stdout + stderr, new RegExp(`main.js:7.*${lost}`));
    assert.deepEqual(replies.slice(-2), ['Box {}', 'Box {} Box { isWide: true }']);
  });
}

for (const [shape, firstBranch] of [
  ['a block', '{ super(); }'],
  ['a bare statement', 'super();'],
]) {
  test(`a call of super() in another branch does not give this a value: ${shape}`, async () => {
    const project = new Project({
      'main.js': `
        class Box extends Object {
          constructor(isWide) {
            if (isWide) ${firstBranch}
            else {
              isWide = 0;
              super();
            }
          }
        }
        new Box(false);`,
    });
    const { stdout, stderr } = await project.debug(['--quit', 'main.js'], ['log 5 typeof this', 'continue']);
    assert.match(stdout + stderr, /main\.js:5: this has no value here: the call of super\(\) is still ahead/);
  });
}

test('after super() in one branch, this is never shown as undefined', async () => {
  const project = new Project({
    'main.js': `
      class Plain extends Object {
        constructor(isWide) {
          if (isWide) {
            super();
            this.isWide = isWide;
          } else super();
        }
      }
      class Capturing extends Object {
        constructor(isWide) {
          if (isWide) {
            super();
            this.read = () => this;
          } else super();
        }
      }
      console.log(new Plain(true), new Capturing(true) && 'made');`,
  });
  const commands = ['break 5', 'break 13', 'continue', 'p this', 'p isWide = 7', 'continue', 'p this', 'continue'];
  const { replies, stderr } = await project.debug(['--quit', 'main.js'], commands);
  assert.deepEqual([replies[3], replies.at(-1)], ['Plain {}', 'Plain { isWide: 7 } made']);
  assert.equal(stderr, '*** this has no value here: V8 cannot show it until the last call of super() is passed\n');
});

test('a script that V8 has collected is in the way of nothing', async () => {
  const project = new Project({
    'once.js': 'let unused = 1;',
    'main.js': `
      require('vm').runInNewContext('let gone = 1;', {}, __dirname + '/once.js');
      setImmediate(() => {
        gc(), gc();
        debugger;
        console.log('end');
      });`,
  });
  const commands = ['break nowhere', 'list once.js', 'set linetrace on', 'next'];
  const { stdout, stderr } = await project.debug(['--no-stop', '--node-arg=--expose-gc', 'main.js'], commands);
  assert.equal(
    stderr,
    '*** Breakpoint 1 never bound: there is no function nowhere in any of your files that loaded.\n',
  );
  assert.match(stdout, /Created breakpoint 1 at nowhere \(pending\)[^]*Tracing: main.js:5/);
});

test('a variable that optimised code no longer needs still has its value', async () => {
  const project = new Project({
    'main.js': `
      let stop = false;
      function leaf() { if (stop) { debugger; } }
      function hot(n) { const early = n + 1, twice = early * 2; leaf(); return twice; }
      for (let i = 0; i < 2e7; i++) hot(i);
      stop = true;
      hot(7);`,
  });
  assert.equal((await project.debug(['--no-stop', 'main.js'], ['up', 'p [n, early]'])).replies[1], '[ 7, 8 ]');
});
