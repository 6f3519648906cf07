import assert from 'node:assert/strict';
import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { Project } from '../support/project';

const CART = `
  export const TAX = 0.5;
  export class Cart {
    #secret = 7;
    items: number[] = [];
    static create() {
      return new Cart();
    }
    add(n: number, ...notes: string[]) {
      const list = [n];

      // Each item is taxed.
      this.items.push(n * (1 + TAX));
      return list;
    }
  }
  export function total(cart: Cart) {
    return cart.items
      .map((item) => item)
      .reduce((a, b) => a + b, 0);
  }`;

const MAIN = `
  import { Cart, total } from './lib/cart';
  globalThis.mine = 1;
  const cart = Cart.create();
  for (let i = 1; i <= 5; i++) {
    cart.add(i, 'note');
  }
  console.log(total(cart));`;

const shop = () => new Project({ 'package.json': '{"type":"module"}', 'lib/cart.ts': CART, 'main.ts': MAIN });

/** Each row is a command, and what it must print: text, a pattern, or with `***` an error. */
async function converse(project: Project, args: string | string[], rows: [string, string | RegExp][]) {
  const script = `node "$0" "$@" 2>&1`;
  const input = `${rows.map(([command]) => command).join('\n')}\nquit!\n`;
  const outcome = await project.run('sh', ['-c', script, `${__dirname}/../../bin/tsbug.js`, ...[args].flat()], {
    input,
  });
  const { replies } = project.transcript(outcome);
  const wrong = rows.flatMap(([command, expected], index) => {
    const reply = replies[index] ?? '(no reply)';
    return (typeof expected === 'string' ? reply === expected : expected.test(reply))
      ? []
      : [`${command}\n  gave: ${reply}\n  not:  ${expected}`];
  });
  assert.equal(wrong.length, 0, wrong.join('\n'));
}

test('breakpoints take every form of location, and can be changed, listed and deleted', () =>
  converse(shop(), 'main.ts', [
    ['set noautolist', 'autolist is off.'],
    ['break cart.ts:10', 'Line 10 has no code, so it moved to line 12.\nCreated breakpoint 1 at lib/cart.ts:12'],
    ['break Cart.create', 'Created breakpoint 2 at lib/cart.ts:6'],
    ['tbreak Cart#add if n === 4', 'Created breakpoint 3 at lib/cart.ts:9'],
    ['b total', 'Created breakpoint 4 at lib/cart.ts:17'],
    ['b lib/cart.ts:19', 'Created breakpoint 5 at lib/cart.ts:19'],
    ['b later.ts:3', 'Created breakpoint 6 at later.ts:3 (pending)'],
    ['b notYet', 'Created breakpoint 7 at notYet (pending)'],
    ['break 99', '*** There are only 7 lines in main.ts.'],
    ['break cart.ts:20', '*** There is no code at or after line 20 of lib/cart.ts.'],
    ['break 0', /^\*\*\* A line number must be a whole number of at least 1/],
    ['break cart.ts', /^\*\*\* "cart.ts" is no location/],
    ['break 5 if i ===  )', /^\*\*\* The condition does not parse: SyntaxError/],
    ['break 5 when i', /^\*\*\* Unexpected "when i"/],
    ['condition 1 n > 1', 'Breakpoint 1 now stops if n > 1'],
    ['ignore 1 1', 'Breakpoint 1 will ignore its next 1 hit.'],
    ['on 1 p n * 100', 'Breakpoint 1 runs p n * 100.'],
    ['c', 'Stopped by breakpoint 2 at lib/cart.ts:6\nAt lib/cart.ts:6'],
    ['', 'Stopped by breakpoint 1 at lib/cart.ts:12\nAt lib/cart.ts:12\n300'],
    [
      'disable 1; delete 2 6 7',
      'Breakpoint 1 disabled\nDeleted breakpoint 2\nDeleted breakpoint 6\nDeleted breakpoint 7',
    ],
    ['delete 4 9', '*** There is no breakpoint 9.'],
    ['c; p n', /^Stopped by breakpoint 3 at lib\/cart.ts:9\n.*\n4$/],
    [
      'info b',
      'Num Enb What\n1   n   at lib/cart.ts:12 if n > 1\n        breakpoint already hit 2 times\n        runs p n * 100\n4   y   at lib/cart.ts:17 in total\n5   y   at lib/cart.ts:19',
    ],
    ['enable breakpoints; on 1; cond 1 missing.x', /Breakpoint 1 runs no commands/],
    [
      'c',
      /^\*\*\* The condition of breakpoint 1 failed: ReferenceError: missing is not defined\nStopped by breakpoint 1/,
    ],
    ['delete\ny', /^Delete all breakpoints\? \(y\/n\) y\nDeleted breakpoint 1\n/],
    ['log cart.ts:12 { n, s: "a if b" } if n > 4', 'Created logpoint 8 at lib/cart.ts:12'],
    ['continue cart.ts:18:22; p item', "lib/cart.ts:12: { n: 5, s: 'a if b' }\nAt lib/cart.ts:18\n1.5"],
    ['c', '22.5\nThe program exited with status 0.'],
    ['next', /^\*\*\* next needs a live program/],
    ['list cart.ts:1', /^\[1, 10\] in lib\/cart.ts\n {4}1: export const TAX/],
  ]));

test('a line is a command or code by its shape, and values reach the program or are refused', () =>
  converse(shop(), 'main.ts', [
    ['set noautolist; c cart.ts:12', /At lib\/cart.ts:12$/],
    ['n = 3', '3'],
    ['n + 1', '4'],
    ['n +1', '4'],
    ['list[0]', '1'],
    ['list.length', '1'],
    ['p -n; p "a;b"; p /;/.test(";"); p [1].map((x) => { x; return 2; })', "-3\n'a;b'\ntrue\n[ 2 ]"],
    ['$_.length', '1'],
    ['n as number', '3'],
    ['p {\n  a: `x\n;y`,\n}', /{ a: 'x\\n;y' }$/],
    ['if (n > 5) 1; else n = 8', 'undefined'],
    ['let c = "abc"; function f(x: number) { return x * 2 }', 'undefined\nundefined'],
    ['c.length + f(n)', '19'],
    ['"c" in globalThis', 'false'],
    ['list = []', '*** list is a constant, so it cannot be assigned.'],
    ['let n = 1', /^\*\*\* n is a variable of the program here/],
    ['this', 'Cart { items: [], #secret: 7 }'],
    ['this.#secret', '7'],
    ['p nope', '*** ReferenceError: nope is not defined'],
    ['contnue', '*** ReferenceError: contnue is not defined. Did you mean the command "continue"?'],
    ['brake 5', '*** Unknown command "brake". Did you mean "break"?'],
    ['set listsiz 5', '*** There is no setting "listsiz". Did you mean "listsize"?'],
    ['await Promise.resolve(5)', '5'],
    ['await Promise.reject(new Error("no"))', '*** Error: no'],
    [
      'await Promise.resolve(6).then((x) => x + 1)',
      /^The promise is pending. Its outcome will be printed at a later stop. A synchronous function cannot wait/,
    ],
    ['n', '("n" is the next command. To see the variable, use "p n".)\nAt lib/cart.ts:13'],
    ['p this.items', '[ 12 ]'],
    ['fin; $return', 'Return value is: [ 1 ]\nAt main.ts:4\n[ 1 ]'],
    ['s 2; n', /^At lib\/cart.ts:9\nAt lib\/cart.ts:12$/],
    ['restart; f(4) + c', /\n'8abc'$/],
  ]));

test('frames, variables, listings and information', () =>
  converse(shop(), 'main.ts', [
    ['set listsize 4; c cart.ts:12', /\[10, 13\] in lib\/cart.ts\n {3}10: \n {3}11: .*\n=> 12: .*\n {3}13: .*$/],
    ['l', /^\[14, 17\]/],
    ['', /^\[18, 20\]/],
    ['l', /^\*\*\* There are no more lines in lib\/cart.ts/],
    ['list -', /^\[14, 17\]/],
    ['', /^\[10, 13\]/],
    ['l 2-3', '[2, 3] in lib/cart.ts\n   2: export class Cart {\n   3:   #secret = 7;'],
    ['l total', /^\[14, 17\]/],
    ['l main.ts', /^\[1, 4\] in main.ts/],
    ['l 7', /^\[4, 7\] in main.ts/],
    ['l =', /^\[10, 13\] in lib\/cart.ts/],
    ['l 9-3', '*** The range 9-3 runs backwards.'],
    ['where', '--> #0  Cart#add(n=1, notes=[Array]) at lib/cart.ts:12\n    #1  <top level> at main.ts:5'],
    [
      'set callstyle short; bt 1 full',
      "callstyle is short.\n--> #0  Cart#add at lib/cart.ts:12\n          n = 1\n          notes = [ 'note' ]\n          list = [ 1 ]",
    ],
    ['var args', "n = 1\nnotes = [ 'note' ]"],
    ['v instance', 'items = []\n#secret = 7'],
    ['var const', /^list = \[ 1 \]\nTAX = 0.5\nCart = \[class Cart\]$/],
    ['var global', 'mine = 1'],
    ['var nonsense', /^\*\*\* var does not know "nonsense". It takes one of: local, args/],
    ['method this', 'add'],
    ['down', '*** This is the innermost frame.'],
    ['up; p i', /^--> #1 {2}<top level> at main.ts:5\n\[3, 6\] in main.ts\n[^]*\n1$/],
    ['up', '*** This is the outermost frame.'],
    ['info line', 'Line 5 of "main.ts"'],
    ['info file', /^File main.ts \(7 lines\)\nLines with code: 2 3 4 5 7\n/],
    ['info program', /^Program: main.ts\nProcess \d+ is stopped/],
    [
      'f 0; display n; display i; disable display 2; info display',
      /1: n = 1\n2: i =\nDisplay 2 disabled\nNum Enb Expression\n1 {3}y {3}n\n2 {3}n {3}i$/,
    ],
    ['undisplay 1; display', ''],
    ['repl\nn\nlist\n.exit', '> n\n1\n> list\n[ 1 ]\n> .exit'],
    ['show listsize', 'listsize is 4.'],
    ['set listsize 0', /^\*\*\* listsize must be a whole number of at least 1/],
    ['set basename maybe', /^\*\*\* basename takes on, off/],
    [
      'set autopry 0; set stack_on_error TRUE; Cart.prototype.add.call(null)',
      /^autoirb is off.\nstack_on_error is on.\n\*\*\* TypeError.*\n +at .*add .*cart.ts:12/,
    ],
    ['help', /^Running:\n {2}step \(s\) +Run to the next line[^]*\nBreakpoints:/],
    ['help b', /^break \[LOCATION\] \[if EXPR\][^]*Example: break cart.ts:42/],
    ['help stpe', '*** There is no command "stpe". Did you mean "step"?'],
  ]));

test('a promise that was pending at the prompt is reported at a later stop', () =>
  converse(
    new Project({
      'main.mjs': 'const p = new Promise(setImmediate).then(() => 9);\ndebugger;\np.then(() => {\ndebugger;\n});',
    }),
    ['--no-stop', 'main.mjs'],
    [
      ['await p', /pending/],
      ['continue', /^await p has been fulfilled: 9\n/],
    ],
  ));

test('huge values and lines are cut, no getter runs, and control characters are spelled out', () =>
  converse(
    new Project({
      'main.js': `const big = Buffer.alloc(2e7), many = Array(1e6).fill(1), deep = { a: { b: { c: { d: 1 } } } }; /* \x1b[2J */\nconst trap = { get x() { process.exit(9); } }; ${'0;'.repeat(5000)}\ndebugger;`,
    }),
    ['--no-stop', 'main.js'],
    [
      ['l =', /\/\* \\x1B\[2J \*\/\n.{400,420}…\n.*\n\(long lines are cut/],
      ['big', /^<Buffer 00[ 0]*\.\.\. \d+ more bytes>\n\(cut: to see more, use pp/],
      ['many', /999900 more items\n\]\n\(cut/],
      ['deep', '{ a: { b: { c: [Object] } } }'],
      ['pp deep', /d: 1/],
      ['trap', '{ x: [Getter] }'],
      ['throw new Error("\\x1b]0;title\\x07")', '*** Error: \\x1B]0;title\\x07'],
    ],
  ));

for (const extension of ['ts', 'js', 'mjs', 'mts']) {
  test(`paths with unusual characters or a symlink, and source with CRLF, a BOM, tabs and a shebang (${extension})`, async () => {
    const folder = 'a b#%41[x]😀';
    const isModule = extension !== 'js';
    const project = new Project({
      [`${folder}/lib.${extension}`]: `\ufeff${isModule ? 'export ' : 'exports.f = '}function f(é) {\r\n\tconst s = '😀' + é;\r\n\treturn s;\r\n}\r\n`,
      [`${folder}/main.${extension}`]: `#!/usr/bin/env node\r\n${isModule ? 'import { f } from ' : 'const { f } = require('}'./lib.${extension}'${isModule ? '' : ')'};\r\nf(1);\r\n`,
      [`other/lib.${extension}`]: 'let a;\nlet b;\nlet c;',
    });
    symlinkSync(folder, project.path('link'));
    await converse(project, `link/main.${extension}`, [
      [
        `b lib.${extension}:3`,
        `*** lib.${extension} is ambiguous. It may be:\n  ${folder}/lib.${extension}\n  other/lib.${extension}`,
      ],
      [`b ${folder}/lib.${extension}:2`, new RegExp(`^Created breakpoint 1 at a b#%41\\[x\\]😀/lib.${extension}:2`)],
      [`b link/lib.${extension}:3`, /^Created breakpoint 2 at a b#/],
      ['c', /Stopped by breakpoint 1 .*\n.*\n {3}1: [^\ufeff\r]*\n=> 2: \tconst s = '😀' \+ é;\n/],
      ['c; p s', /Stopped by breakpoint 2 [^]*\n'😀1'$/],
    ]);
  });
}

test('a file that is edited while stopped keeps its listing, and restart runs the edit; two breakpoints share a line', async () => {
  const project = new Project({ 'main.ts': 'let a: number = 1;\na += 1;\nconsole.log(a);\n' });
  const session = project.session('main.ts');
  await session.prompt();
  await session.send('break 2; break 2 if a > 0');
  project.write('main.ts', 'let a: number = 10;\na += 10;\nconsole.log(a);\n');
  const stop = /^Stopped by breakpoint 1 at main.ts:2\nStopped by breakpoint 2 at main.ts:2\n/;
  assert.match(await session.send('continue'), new RegExp(`${stop.source}[^]*=> 2: a \\+= 1;`));
  for (const run of [1, 2]) {
    await session.send('restart');
    assert.match(await session.send('continue'), new RegExp(`${stop.source}[^]*=> 2: a \\+= 10;`), `restart ${run}`);
  }
  const { stdout, stderr } = await session.end();
  assert.match(stdout, /\n20\n$/);
  assert.match(stderr, /^\*\*\* main.ts has changed on disk[^\n]*\n$/);
});

test('a pending breakpoint binds by file or by function before any of the code runs', () =>
  converse(
    new Project({
      'main.js':
        'require("fs").writeFileSync("made.js", "\\nfunction late() {\\n  return 1;\\n}\\nlate();");\nrequire("./made.js");',
    }),
    'main.js',
    [
      [
        'set noautolist; b late; b made.js:4',
        /breakpoint 1 at late \(pending\)\nCreated breakpoint 2 at made.js:4 \(pending\)$/,
      ],
      ['c', /Stopped by breakpoint 2 at made.js:5\nAt made.js:5$/],
      ['c', 'Stopped by breakpoint 1 at made.js:3\nAt made.js:3'],
    ],
  ));

test('a pending breakpoint finds a function of a namespace and an inherited method, or says why not', () =>
  converse(
    new Project({
      'base.ts': 'export class Far {\n  wave() {}\n}',
      'lib.ts': `
        import { Far } from './base';
        export namespace Geo.Flat {
          export function area(r: number) {
            return r * r;
          }
        }
        class Base extends Far {
          hello() {
            return 'hi';
          }
        }
        export class Kid extends Base {}`,
      'main.ts': "import { Geo, Kid } from './lib';\nGeo.Flat.area(2);\nnew Kid().hello();",
    }),
    'main.ts',
    [
      ['set noautolist; b Geo.Flat.area; b Kid#hello; b Kid#wave', /(\(pending\)[^]*){3}/],
      ['c', /\*\*\* Breakpoint 3 stays pending: .* Try Base#wave\.\n[^]*Stopped by breakpoint 1 at lib.ts:4\n/],
      ['c', /^Stopped by breakpoint 2 at lib.ts:9\n/],
    ],
  ));

test('a slip gets an answer that fits it, and a mistyped assignment makes no global', () =>
  converse(new Project({ 'main.js': 'globalThis.known = 1;\nconst f = (n) => n * 21;\nf(known);' }), 'main.js', [
    ['next 2', /=> 3/],
    ['knwon = 4', /^\(The program has no "knwon" here, so it is a variable of the prompt\..*\)\n4$/],
    ['knwon = knwon + 1', '5'],
    ['known = 2', '2'],
    ['[globalThis.knwon, globalThis.known]', '[ undefined, 2 ]'],
    ['other += 1', '*** ReferenceError: other is not defined'],
    ['f (2)', '42'],
    ['step -1', /The step command takes no signed number\.$/],
    ['tb 5', '*** Unknown command "tb". Did you mean "tbreak"?'],
    ['until 999', '*** There are only 3 lines in main.js.'],
    ['set width 5; set width 0', 'width is 5.\nwidth is 80.'],
    ['history', /^The history is empty/],
  ]));

test('edit hands the path to the editor as text', async () => {
  const project = new Project({
    'a $(touch hacked).js': 'let a;\nlet b;',
    editor: '#!/bin/sh\nprintf "%s|" "$@" > edited',
  });
  chmodSync(project.path('editor'), 0o755);
  await project.debug('a $(touch hacked).js', ['edit 2', 'quit!'], { EDITOR: './editor --wait', VISUAL: undefined });
  assert.equal(project.relative(readFileSync(project.path('edited'), 'utf8')), '--wait|+2|a $(touch hacked).js|');
});
