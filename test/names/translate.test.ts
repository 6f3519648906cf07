import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { CompiledScript } from '../../src/sources/maps/compiled-script';
import { namesAt } from '../../src/sources/names/names';
import { checkSyntax, isUnfinished, LostValueError, translate } from '../../src/sources/translate/translate';
import { UserError } from '../../src/support/errors';
import { compilers, runAsCommonJs } from './compile';
import { Frames, type Stop } from './frames';

const frames = new Frames();
after(() => frames.close());

const PROGRAM = `
import { sep } from 'node:path';
import { EOL } from 'node:os';
const x = 'outer';
const fixed = 1;
class Box {
  #content = 'inside';
  open(x: number, list: number[]) {
    debugger;
    let late = sep + this.#content;
  }
}
new Box().open(2, [1, 2]);
`;

function atStop(look: (stop: Stop) => void) {
  let stops = 0;
  const run = () => runAsCommonJs(compilers["esbuild with tsx's settings"](PROGRAM), true);
  frames.during(run, (stop) => (stops++, look(stop)));
  assert.equal(stops, 1);
}

function shows(title: string, rows: [input: string, shown: string][]) {
  test(title, () =>
    atStop(({ show }) =>
      assert.deepEqual(
        rows.map(([input]) => [input, show(input)]),
        rows,
      ),
    ),
  );
}

shows('the input is TypeScript', [
  ['(x as number) + <number>1 + list![0]', '4'],
  ['Array.of<number>(x)', '[ 2 ]'],
  ['((n?: number): number => n ?? x)()', '2'],
  ['enum Size { Small, Large = x }', 'undefined'],
  ['Size.Large', '2'],
  ['interface I { x: string }; type T = I; ({ x } satisfies object)', '{ x: 2 }'],
  ['class Pair { constructor(public left: number) {} }; new Pair(x)', 'Pair { left: 2 }'],
]);

shows('braces are an object if they can be', [
  ['{a: 1}', '{ a: 1 }'],
  ['{ x, list }; ', '{ x: 2, list: [ 1, 2 ] }'],
  ['{ x } // why', '{ x: 2 }'],
  ['{ x = 3 }', 'undefined'],
  ['{ let x = 9; list.push(x) } [x, list]', '[ 3, [ 1, 2, 9 ] ]'],
]);

shows('only names that mean a variable of the program are replaced', [
  ['list.map((x) => x * 2)', '[ 2, 4 ]'],
  ['list.map((x2) => ({ x2, x }))[0]', '{ x2: 1, x: 2 }'],
  ['[{ x: 5 }.x, "x", `x${x}x${x}`, /x/.source]', "[ 5, 'x', 'x2x2', 'x' ]"],
  ['x: for (;;) break x', 'undefined'],
  ['({ x = 7 } = {}); x', '7'],
  ['for (x of list); x', '2'],
  ['(function () { return [this.x, arguments[0]]; }).call({ x: 1 }, 8)', '[ 1, 8 ]'],
  ['arguments.length', '2'],
  ['[typeof require, typeof __filename]', "[ 'function', 'string' ]"],
  ['list\nx', '2'],
  ['x\nsep.length', '1'],
]);

shows('a name that only the compiler made reads as a global', [
  ['x2', '!ReferenceError: x2 is not defined'],
  ['typeof __name', "'undefined'"],
  ['x2 = 5; [x, x2, delete x2]', '[ 2, 5, true ]'],
]);

shows('declarations last, and stay out of the program', [
  ['const { a, b: [c = 2], ...others } = { a: 1, b: [], d: 4 }; let none', 'undefined'],
  ['[a, c, others, none]', '[ 1, 2, { d: 4 }, undefined ]'],
  ['const early = twice(x); function twice(n) { return n * 2 }\nearly', '4'],
  ['const named = () => 1; named.name', "'named'"],
  ['for (var i = 0; i < 2; i++) { var j = i } for (var k in { key: 1 }); var j; [i, j, k]', "[ 2, 1, 'key' ]"],
  ['if (x) var p = 1; else var p = 2\np', '1'],
  ['{ function helper() { return 3 } list.push(helper()) } list', '[ 1, 2, 3 ]'],
  ['["a", "twice", "i", "j", "helper", "__tsbug_helper_"].filter((name) => name in globalThis)', '[]'],
  ['let x = 1', '!x is a variable of the program here. Assign to it, or pick another name.'],
]);

shows('await asks for a settled value, and says whether the promise is new', [
  ['await x', '{ value: 2, isFresh: false }'],
  ['await list[0]', '{ value: 1, isFresh: false }'],
  ['(await list.at(1)).isFresh', 'true'],
  ['(async () => await x).constructor.name', "'AsyncFunction'"],
]);

shows('a variable that is not yet initialised reads as undefined', [
  ['[late, typeof late]', "[ undefined, 'undefined' ]"],
]);

shows('private members of the input and of the program do not mix', [
  ['new (class { #content = 1; get() { return this.#content } })().get() + this.#content', "'1inside'"],
]);

shows('what cannot work is refused with its cause', [
  ['fixed = 2', '!fixed is a constant, so it cannot be assigned.'],
  ['[sep] = "x"', '!sep is an import, so it cannot be assigned.'],
  ['delete sep', '!sep is a variable, so it cannot be deleted.'],
  ['typeof EOL', '!EOL has no value here: the compiler removed this unused import'],
  ['import.meta.url', '!import.meta cannot be evaluated at the prompt.'],
  ['super.toString()', '!super cannot be evaluated at the prompt. Name the parent class.'],
  ['import fs from "fs"', '!An import or export statement cannot run at the prompt.'],
  ['namespace N { export const n = 1 }', '!A namespace cannot be declared at the prompt.'],
  ['for await (const n of list);', '!for await cannot run here, as the program cannot wait.'],
  ['return 1', '!SyntaxError: Illegal return statement'],
]);

test('a translation lists what the input mentions', () =>
  atStop(({ names }) => {
    const promptNames = new Set(['$_', 'list']);
    const { reads, writes, freeNames, declares } = translate('let n = $_; x = list[Math.E] + typo', names, {
      promptNames,
    });
    const named = (variables) => variables.map(({ name }) => name);
    assert.deepEqual(
      [named(reads), named(writes), freeNames, declares],
      [['x', 'list'], ['x'], ['Math', 'typo'], ['n']],
    );
    assert.throws(() => translate('EOL', names, { promptNames }), LostValueError);
  }));

test('a hidden variable is refused unless other code stands in for it', () => {
  const script = new CompiledScript({ path: '/a.js', text: 'let a; debugger', readSource: () => undefined });
  const names = namesAt(script, 7);
  const hidden = { ...names.find('a')!, access: { code: 'e', root: 'e', isHidden: true } };
  const hiding = { ...names, find: () => hidden };
  const promptNames = new Set<string>();
  assert.throws(() => translate('a', hiding, { promptNames }), LostValueError);
  assert.equal(translate('a(1)', hiding, { promptNames, substitute: () => 'held.a' }).result, '(0, held.a)(1)');
});

test('the syntax is checked without a frame', () => {
  for (const input of ['x > 1', 'this.#y as number', 'await z', '{ a: 1, b: 2 }', '']) checkSyntax(input);
  for (const input of ['x >', '1 2', '"open', ')']) {
    assert.throws(() => checkSyntax(input), { name: 'UserError', message: /^SyntaxError: / });
  }
});

test('input that is too long or too deep is refused', () => {
  for (const input of ['1;'.repeat(60_000), '['.repeat(50_000), `${'!'.repeat(90_000)}1`, `${'a=>'.repeat(30_000)}1`]) {
    assert.throws(() => checkSyntax(input), UserError);
    assert.equal(isUnfinished(input), false);
  }
});

test('input is unfinished only if more lines could complete it', () => {
  const open = [
    'f(',
    '[1,',
    '{',
    '{ a: 1, b:',
    '`a',
    '`${',
    '`${a} b',
    '/* why',
    '1 +',
    'a.',
    'a ?',
    'a ? b :',
    'x =>',
  ];
  const begun = ['if (x)', 'for (;;)', 'function f() {', 'class A {', 'try {}', 'do {}', 'const a =', 'x as', '"a\\'];
  const closed = ['', 'x', 'f()', '{ a: 1, b: 2 }', '// why', '1 2', ')', 'f(]', '"open', '/open', 'const a', '1 2 ('];
  assert.deepEqual(
    [...open, ...begun, '1 + // why'].filter((input) => !isUnfinished(input)),
    [],
  );
  assert.deepEqual(closed.filter(isUnfinished), []);
});
