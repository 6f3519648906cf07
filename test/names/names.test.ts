import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { CompiledScript } from '../../src/sources/maps/compiled-script';
import { namesAt } from '../../src/sources/names/names';
import { compilers, PATH, runAsCommonJs } from './compile';
import { Frames, type Stop } from './frames';

const frames = new Frames();
after(() => frames.close());

function stopsOf<T>(code: string, look: (stop: Stop) => T, { keeps = false, steps = false } = {}): T[] {
  const seen: T[] = [];
  frames.during(
    () => runAsCommonJs(code, keeps),
    (stop) => seen.push(look(stop)),
    steps ? PATH : undefined,
  );
  return seen;
}

function namesIn(text: string, path = '/plain.js') {
  return namesAt(new CompiledScript({ path, text, readSource: () => text }), text.indexOf('debugger'));
}

test('a function is named as it was written', () => {
  const rows = [
    ['debugger', undefined],
    ['[].map(() => { debugger })', ''],
    ['const f = function () { debugger }', 'f'],
    ['({ f() { debugger } })', 'f'],
    ['({ [Symbol.iterator]() { debugger } })', '[Symbol.iterator]'],
    ['A.prototype.f = () => { debugger }', 'A#f'],
    ['const A = class { get size() { debugger } }', 'A#size'],
    ['class A { static #f() { debugger } }', 'A.#f'],
    ['export default function () { debugger }', 'default'],
  ];
  assert.deepEqual(
    rows.map(([text]) => [text, namesIn(text!).functionName]),
    rows,
  );
});

test('variables come innermost first, with their kind, level and owner', () => {
  const text = 'let m, s; function f(p, s) { var v; return () => { try {} catch (c) { const k = 1; debugger } } }';
  const { variables } = namesIn(text);
  assert.deepEqual(
    variables.map(({ name, kind, level }) => `${level} ${kind} ${name}`),
    [
      'local const k',
      'local catch c',
      'outer var v',
      'outer parameter p',
      'outer parameter s',
      'module let m',
      'module function f',
    ],
  );
  const owner = { start: text.indexOf('function'), end: text.length };
  assert.deepEqual(variables[4].access, { code: 's', root: 's', isHidden: false, owner });
  assert.equal(variables[4].declaredAt, text.indexOf('s)'));
});

test('the own name of a function or class expression never reads as a variable further out', () => {
  const code = `let f = 'far', C = 'far'; () => [f, C];
    (function f() { debugger })();
    (function f() { f; (() => { debugger })() })();
    new (class C { m() { debugger } })().m()`;
  const look = ({ show }: Stop) => `${show('typeof f')} ${show('typeof C')}`.replace(/!.*expression/, 'lost');
  assert.deepEqual(stopsOf(code, look), ["lost 'string'", "lost 'string'", "'string' lost"]);
  assert.deepEqual(stopsOf(code, look, { keeps: true }), [
    "'function' 'string'",
    "'function' 'string'",
    "'string' 'function'",
  ]);
});

test('an arrow that does not use `this` says that V8 dropped it, unless keepvars kept it', () => {
  const code = 'new (class { n = 1; m() { (() => { debugger })() } f = () => { debugger } })().m()';
  const look = ({ show }: Stop) => show('this.n');
  assert.deepEqual(stopsOf(code, look), [
    '!this has no value here: this arrow function does not use it, so V8 dropped it',
  ]);
  assert.deepEqual(stopsOf(code, look, { keeps: true }), ['1']);
  assert.deepEqual(stopsOf(code.replace('.m()', '.f()'), look, { keeps: true }), ['1']);
});

test('a down-compiled arrow that has no `this` does not show that of its own function', () => {
  const code = compilers['tsc, ES5']('({ m() { [1].forEach(() => { debugger; }, "other"); } }).m()');
  const [[self, all]] = stopsOf(code, ({ show }) => [show('this'), show('arguments')]);
  assert.match(self, /^!this has no value here/);
  assert.match(all, /^!arguments has no value here/);
});

test('at a return, the variable of a block does not read as one further out', () => {
  const code = `let v = 'far'; () => v;
    (function () { let v = 'body'; debugger; return 1; })();
    (function () { { let v = 'block'; debugger; return 1; } })();
    (function (p = 1) { let v = 'default'; debugger; return 1; })();`;
  const atReturn = ({ script, offset, show }: Stop) => {
    if (!script.text.slice(0, offset).endsWith('return 1;')) return [];
    const { access } = namesAt(script, offset).find('v')!;
    return [`${show('v')} ${'lost' in access}`];
  };
  const lost = '!v has no value here: the function is returning, and V8 has left the block that declares it true';
  assert.deepEqual(stopsOf(code, atReturn, { steps: true }).flat(), ["'body' false", lost, lost]);
});

test('arrows that end at one offset each have their own names there', () => {
  const code = compilers["esbuild with tsx's settings"]('debugger; ((a) => (b) => a + b)(1)(2)');
  const locals = ({ names }: Stop) => names.variables.filter(({ level }) => level === 'local').map(({ name }) => name);
  assert.deepEqual(stopsOf(code, locals, { steps: true }).flat(), ['a', 'a', 'b', 'b']);
});

test('an import that is only a type is no variable', () => {
  const code = compilers['tsc, ES2015']('import { sep, ParsedPath } from "path"; let p: ParsedPath; debugger; sep;');
  const [[listed, shown]] = stopsOf(code, ({ names, show }) => [
    names.variables.map(({ name }) => name),
    show('ParsedPath'),
  ]);
  assert.deepEqual(listed, ['sep', 'p']);
  assert.equal(shown, '!ParsedPath has no value here: it is used only as a type, so the compiler removed this import');
});

test('code whose source does not parse has its own names', () => {
  const map = { version: 3, sources: ['a.coffee'], sourcesContent: ['f = (x) -> x'], names: [], mappings: 'AAAA' };
  const url = `data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`;
  const code = `(function made(x1) { debugger })(3)\n//# source${'Mapping'}URL=${url}`;
  assert.deepEqual(
    stopsOf(code, ({ names, show }) => [names.functionName, show('x1')]),
    [['made', '3']],
  );
});

test('an arrow has `this` if one inside it uses it, but not if only one beside it does', () => {
  const code = '({ n: 1, m() { (() => { debugger; () => this })(); (() => { debugger })() } }).m()';
  const [inside, beside] = stopsOf(code, ({ show }) => show('this.n'));
  assert.equal(inside, '1');
  assert.match(beside, /^!this has no value here/);
});

test('the variable of a loop has no value while the loop finds what to go through', () => {
  const code = "let v = 'far'; debugger; for (const v of [1]);";
  const atList = ({ script, offset, show }: Stop) => (script.text[offset] === '[' ? [show('v')] : []);
  assert.deepEqual(stopsOf(code, atList, { steps: true }).flat(), [
    '!v has no value here: this turn of its loop has not started',
  ]);
});

for (const [name, compile] of Object.entries(compilers).filter(([name]) => name.includes('ES2015'))) {
  test(`a class is what its standard decorator returned, with ${name}`, () => {
    const code = compile(`const swap = (inner) => class extends inner { static swapped = true };
      @swap class Plain { static #count = 2; look() { debugger; return Plain } }
      new Plain().look();`);
    assert.deepEqual(
      stopsOf(code, ({ show }) => show('Plain.swapped'), { keeps: true }),
      ['true'],
    );
  });
}

test('an evaluation at any step of a class initializer is right or refused, and never ends the process', () => {
  const members = ['static a = [];', 'static b = () => this;', 'c = [];', 'd = () => this;', 'e;', 'static { [] }'];
  const bodies = members.flatMap((first) =>
    members.flatMap((second) => ['', members[0]].map((third) => first + second + third)),
  );
  const shown = bodies.flatMap((body) => {
    const code = `let v = 1; () => v; debugger; class A { ${body} } new A();`;
    return stopsOf(code, ({ show }) => (show('typeof this'), show('v')), { steps: true });
  });
  assert.deepEqual(
    [...new Set(shown)].filter((each) => !each.includes("class's initializer")),
    ['1'],
  );
});
