import fc from 'fast-check';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect, stripVTControlCharacters } from 'node:util';
import { runInNewContext } from 'node:vm';
import { describeThrown } from '../../src/values/format';
import { asNodePrints, boobyTraps, format, print } from './print';

const STYLES = ['normal', 'full', 'line', 'brief'] as const;

const ordinary = fc.anything({
  maxDepth: 4,
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
});

test('ordinary values print exactly as util.inspect prints them, with or without colour', () => {
  const property = fc.property(ordinary, fc.integer({ min: 20, max: 160 }), (value, width) => {
    const expected = asNodePrints(value, { breakLength: width });
    assert.equal(print(value, { width }), expected);
    assert.equal(stripVTControlCharacters(print(value, { width, colors: true })), expected);
    assert.equal(print(value, { width, style: 'full' }), asNodePrints(value, { breakLength: width, depth: null }));
    assert.doesNotMatch(print(value, { style: 'line' }), /\n/);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

test('graphs with cycles and shared parts print as util.inspect prints them', () => {
  const edges = fc.array(fc.array(fc.nat(4), { maxLength: 3 }), { minLength: 5, maxLength: 5 });
  const property = fc.property(edges, (lists) => {
    const nodes = lists.map((_, id) => ({ id }));
    lists.forEach((list, id) => list.forEach((to, edge) => (nodes[id][`to${edge}`] = nodes[to])));
    assert.equal(print(nodes[0]), asNodePrints(nodes[0]));
  });
  fc.assert(property, { seed: 4, numRuns: 200 });
});

test('every kind of built-in prints as util.inspect prints it, at any depth and from any realm', async () => {
  const source = `
    class Base { static version = 1; } class Child extends Base { x = 1; } class Table extends Map {}
    class Failure extends Error { code = 7; } class Tagged {} Tagged.prototype[Symbol.toStringTag] = 'Tag';
    const revocable = Proxy.revocable({}, {}); revocable.revoke();
    const rejected = Promise.reject(3); rejected.catch(() => {});
    const inner = new RangeError('inner');
    [Base, Child, new Child(), new Table([[1, { a: 1 }]]), new Tagged(), Child.prototype, class {}, Symbol('s'),
      function named() {}, async () => {}, function* steps() {}, async function* flow() {}, Math.max,
      Object.assign(() => {}, { a: 1 }), new Failure('no'), new Error('outer', { cause: inner }),
      new AggregateError([inner], 'all'), Object.assign(new Error('x'), { name: 'Named' }), /a[/]b/giu, new Date(NaN),
      new ArrayBuffer(3), new SharedArrayBuffer(200), new DataView(new ArrayBuffer(4), 1), new WeakMap(), new WeakSet(),
      new Map([[1, 2]]).entries(), new Map([[1, 2], [3, 2]]).values(), new Set([{}]).values(), new Set([1]).entries(),
      (function () { return arguments; })(1, 2), (function* () {})(), 'abc'.match(/b/), Object(Symbol('b')),
      new Proxy({ a: 1 }, { get() {} }), revocable.proxy, { get a() {}, set b(_) {}, get c() {}, set c(_) {} },
      { [Symbol('k')]: 1, 'a-b': 2, ['__proto__']: 3 }, Object.create(Object.create(null)), new Array(5),
      Array.from({ length: 150 }, (_, i) => i), new Set(Array(150).keys()), new Table(Array(150).entries()),
      new Float64Array(150), 'x'.repeat(10050), 'line\\n'.repeat(30)]`;
  const ofNode = [Buffer.from('abc'), Buffer.alloc(60), Buffer.alloc(0), Object.assign(Buffer.from('a'), { b: 1 })];
  const ofWeb = [new URL('https://a.test/?q'), new Headers({ a: 'b' }), new DOMException('gone', 'AbortError')];
  for (const value of [...(0, eval)(source), ...runInNewContext(source), ...ofNode, ...ofWeb]) {
    for (const nested of [value, { a: [value] }]) assert.equal(print(nested), asNodePrints(nested));
    // Node itself collapses a URL to `URL {}`, and a buffer's extra properties not at all.
    if (value !== ofNode[3] && value !== ofWeb[0]) assert.equal(print([[[value]]]), asNodePrints([[[value]]]));
  }
  assert.match(print(await import('data:text/javascript,export let a = 1')), /^\[Module: null prototype\] { a: 1 }$/);
});

test('promises show their state and result', () => {
  const rejected = Promise.reject(3);
  rejected.catch(() => {});
  // The test runner's async hooks add symbols to each promise.
  const opening = (promise) => print(promise, { style: 'line' }).replace(/, \[?Symbol.*/, ' }');
  assert.equal(opening(Promise.resolve({ a: 1 })), 'Promise { { a: 1 } }');
  assert.equal(opening(rejected), 'Promise { <rejected> 3 }');
  assert.equal(opening(new Promise(() => {})), 'Promise { <pending> }');
});

test('private fields are shown, inherited and static ones too', () => {
  const [child, Parent] = (0, eval)(`
    class Parent { static #count = 2n; #id = -0; #self = this; #method() {} get #size() {} }
    class Child extends Parent { name = 'a'; #id = { deep: [Symbol('s')] }; }
    [new Child(), Parent]`);
  const text = print(child, { style: 'line' });
  assert.match(text, /^<ref \*1> Child { name: 'a', /);
  for (const field of ['#id: -0', '#self: [Circular *1]', '#id: { deep: [ Symbol(s) ] }', '#size: [Getter]']) {
    assert.ok(text.includes(field), `${field} in ${text}`);
  }
  assert.doesNotMatch(text, /#method/);
  assert.equal(print(Parent), '[class Parent] { #count: 2n }');
  assert.equal(print(runInNewContext('new (class Far { #x = 1 })')), 'Far { #x: 1 }');
  assert.equal(print(runInNewContext('new (class Far { #x = 1 })'), { style: 'brief' }), '[Far]');
  assert.equal(stripVTControlCharacters(print(child, { style: 'line', colors: true })), text);
});

test('custom inspect is used, and one that throws or never ends in a value is shown as such', () => {
  const custom = (method) => ({ [inspect.custom]: method });
  assert.equal(print([custom((depth) => `depth ${depth}`)]), '[ depth 1 ]');
  assert.equal(print(custom(() => new Set([1]))), 'Set(1) { 1 }');
  assert.equal(print([custom(() => assert.fail(new TypeError('no')))]), '[ <custom inspect threw TypeError: no> ]');
  const endless = () => custom(endless);
  assert.match(print(endless()), /inspect\.custom/);
});

test('printing runs no getter and no trap', () => {
  const runs = [];
  const values = boobyTraps(runs);
  runs.length = 0;
  for (const [index, value] of values.entries()) {
    for (const style of STYLES) assert.doesNotMatch(print([value], { style }) + print(value, { style }), /could not/);
    describeThrown(value);
    assert.deepEqual(runs, [], `value ${index} of ${values.length}`);
  }
});

test('printing an error leaves its stack to be written when the program reads it', () => {
  const hook = Error.prepareStackTrace;
  for (const error of [new Error('early'), runInNewContext('new Error("early")')]) {
    assert.match(print(error), /^Error: early\n {4}at /);
    print(Promise.resolve(error));
    error.message = 'late';
    assert.match(error.stack, /^Error: late\n/);
  }
  assert.equal(Error.prepareStackTrace, hook);
});

test('huge values are cut in every style', () => {
  let list = null;
  for (let index = 0; index < 100_000; index++) list = { next: list };
  let graph: unknown = 'leaf';
  for (let level = 0; level < 30; level++) graph = Array(100).fill(graph);
  const million = Array.from({ length: 1_000_000 }, (_, index) => index);
  const sparse = [];
  for (let index = 0; index < 20_000; index++) sparse[index * 200_000] = index;
  const huge: [unknown, RegExp][] = [
    [Buffer.alloc(20e6), /\.\.\. 19999950 more bytes>$/],
    ['x'.repeat(20e6), /\.\.\. 19990000 more characters$/],
    [million, /\.\.\. 999900 more items\n\]$/],
    [new Set(million), /^Set\(1000000\) {[^]*\.\.\. 999900 more items\n}$/],
    [new Map(million.slice(0, 50_000).entries()), /^Map\(50000\) {/],
    [new Set(million).values(), /\.\.\. 1000000 more items/],
    [Object.fromEntries(million.slice(0, 50_000).map((n) => [`k${n}`, n])), /\.\.\. 49900 more properties\n}$/],
    [sparse, /<199999 empty items>/],
    [graph, /\[Array\]/],
    [Array(100).fill('y'.repeat(1e5)), /more characters/],
    [-(1n << 100_000_000n), /^\[negative BigInt of about 30103000 digits\]$/],
    [new Error('m'.repeat(20e6)), /more characters\n {4}at /],
  ];
  for (const [value, pattern] of huge) {
    assert.match(print(value), pattern);
    for (const [style, most] of [
      ['normal', 200_001],
      ['full', 4_000_001],
      ['line', 401],
    ] as const) {
      const { text, isCut } = format(value, { style });
      assert.ok(isCut && text.length <= most, `${pattern} in ${style}: ${text.length} characters, isCut ${isCut}`);
    }
    assert.ok(print(value, { style: 'brief' }).length <= 41);
  }
  assert.deepEqual(format(list), { text: '{ next: { next: { next: [Object] } } }', isCut: false });
  assert.equal(format(list, { style: 'full' }).isCut, true);
  assert.equal(format([[[[1], new Map([[1, 2]]), new Set([1])]]]).isCut, false);
  assert.equal(format(new Array(1e9)).isCut, false);
});

test('the line and brief styles keep to one short line', () => {
  const line = (value) => print(value, { style: 'line' });
  const brief = (value) => print(value, { style: 'brief' });
  assert.equal(line([1, 20, 300, 4, 5, 6, 7, { a: [1] }]), '[ 1, 20, 300, 4, 5, 6, 7, { a: [ 1 ] } ]');
  assert.equal(line({ error: new TypeError('a\nb') }), '{ error: [TypeError: a\\nb] }');
  assert.deepEqual([3, 'abc', [1], { a: 1 }, {}, new Map([[1, 2]]), line].map(brief), [
    '3',
    "'abc'",
    '[Array]',
    '[Object]',
    '{}',
    '[Map]',
    '[Function: line]',
  ]);
  assert.equal(brief('a'.repeat(99)), `'${'a'.repeat(37)}…'`);
  assert.match(brief('😀'.repeat(99)), /^'(😀)+…'$/u);
});

test('control characters in a value are spelled out, even those that look like our colours', () => {
  const evil = '\x1b[2J\x1b[60m\x1b[39m\x07\x9b\r\u202e';
  const named = (fn) => Object.defineProperty(fn, 'name', { value: evil });
  const values = [
    evil,
    new Error(evil),
    Symbol(evil),
    Object(Symbol(evil)),
    { [evil]: 1, [Symbol(evil)]: 2 },
    named(() => {}),
    new (named(class {}))(),
    class extends named(class {}) {},
    Object.create({ [Symbol.toStringTag]: evil }),
    new RegExp(evil.replaceAll('[', '')),
    { [inspect.custom]: () => evil },
  ];
  for (const value of values) {
    const plain = print(value);
    assert.doesNotMatch(plain + describeThrown(value), /[^\n -~]/);
    assert.match(plain, /\\x1B/i);
    // eslint-disable-next-line no-control-regex -- takes our own colours off
    assert.equal(print(value, { colors: true }).replace(/\x1b\[(38;5;\d+|39|4|24)m/g, ''), plain);
  }
});

test("colours and layout are ours whatever the program has set, and the program's settings are kept", (t) => {
  const [styles, defaults] = [{ ...inspect.styles }, { ...inspect.defaultOptions }];
  t.after(() => [Object.assign(inspect.styles, styles), Object.assign(inspect.defaultOptions, defaults)]);
  inspect.styles.number = 'hidden';
  Object.assign(inspect.defaultOptions, {
    depth: 0,
    sorted: true,
    showHidden: true,
    numericSeparator: true,
    colors: true,
  });
  assert.equal(print({ b: [1000], a: 1 }), '{ b: [ 1000 ], a: 1 }');
  assert.equal(print([1], { colors: true }), `[ ${print(1, { colors: true })} ]`);
  assert.equal(print(1, { colors: true }), '\x1b[38;5;130m1\x1b[39m');
  assert.equal(print({ [inspect.custom]: () => inspect.styles.number }, { colors: true }), 'hidden');
  assert.equal(inspect.styles.number, 'hidden');
});

test('a thrown value is described in a few words', () => {
  assert.equal(describeThrown(new TypeError('bad')), 'TypeError: bad');
  assert.equal(describeThrown(runInNewContext('new RangeError()')), 'RangeError');
  assert.equal(describeThrown(new DOMException('gone', 'AbortError')), 'AbortError: gone');
  assert.equal(describeThrown({ code: 1 }), '{ code: 1 }');
  assert.equal(describeThrown('text'), "'text'");
  assert.ok(describeThrown(new Error('x'.repeat(1e6))).length < 2100);
});
