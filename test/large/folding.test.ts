// Small inputs are forced down the path of large ones, and must give what a whole parse and a whole map give.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { buildSync, type BuildOptions } from 'esbuild';
import fc from 'fast-check';
import { CompiledScript } from '../../src/sources/maps/compiled-script';
import { bodyAt } from '../../src/sources/steps/control-flow';
import { foldedTextOf, parseFolded } from '../../src/sources/syntax/folded-syntax';
import { findFunctions, functionAround } from '../../src/sources/locations/functions';
import { findStops } from '../../src/sources/steps/line-stops';
import { scopesOf } from '../../src/sources/scopes/build-scopes';
import { namesAt } from '../../src/sources/names/names';
import { type Place, placesFrom, placesOf } from '../../src/sources/locations/places';
import { isWorthSplitting, oneBlock, segmentAt, splitMappings } from '../../src/sources/maps/segments';
import { SourceFile } from '../../src/sources/text/source-file';
import { loadSourceMap } from '../../src/sources/maps/source-map';
import { childrenOf, isFunction, type Node, parse, walk } from '../../src/sources/syntax/syntax';
import { lazy } from '../../src/support/lazy';
import { mapUrlOf } from '../../src/transform/shift-map';
import { compilers } from '../names/compile';
import { programs } from '../names/programs';
import { sources } from '../names/scenarios';
import { Project } from '../support/project';

const seed = 8;

function plain(node: Node): unknown {
  const own = Object.entries(node).filter(([key, value]) => typeof value !== 'object' && key !== 'parent' && value);
  return { ...Object.fromEntries(own), children: childrenOf(node).map(plain) };
}

function assertSameTree(text: string, pieceSize: number) {
  const [whole, folded] = [parse(text, 'jsx'), parseFolded(text, 'jsx', pieceSize)];
  assert.deepEqual(folded.errors, whole.errors, text);
  if (whole.errors.length === 0) assert.deepEqual(plain(folded.program), plain(whole.program), text);
  return whole.errors.length === 0 && foldedTextOf(folded.program) !== undefined;
}

const AWKWARD = [
  'if (a) /}/.test(b);',
  'a = (b) / 2 + "}" / 3;',
  'a = b.if(c) / 2 + "/}";',
  'a = b.return / 2 + "/}";',
  'a = typeof /[/}]/;',
  'a = b++ / 2 + "/}";',
  'a = ++/}/.lastIndex;',
  'a = {} / 2 + "/}";',
  '{} /}/.test(a);',
  'var v\n/}/.test(a);',
  'a = b\n/ 2 + "/}";',
  'a = of / 2 + "/}";',
  'for (a of /}/.exec(b));',
  'a = 1./2 + "/}";',
  'a = [.../}/.exec(b)];',
  'a = `}${`${() => { return "`"; }}`}\\`{`;',
  '// } \u2028 a = 1; /* } ; */',
  'a = "\\"}\\\n";',
  'a = <p b="}">it\'s {() => { c; }} f() {d}</p>;',
  'a = b << c < d;',
  'a <!-- }\n',
  '\n--> }\n',
  'a = \\u{61} + \\u0062;',
  'a()\n{ let b; }',
  'a = class extends b() { #c() { return super.c(this.#c, new.target); } static { d; } };',
  'if (a) b; else c;',
  'do a; while (b);',
  '"no directive";',
  'a = "é😀", b = 1n;',
  'a = import.meta.url;',
  'a = ;',
];
const AROUND = [
  'function f(a = () => { b; }) { "use strict"; @ }',
  'a = async () => { await (b); for await (c of d) /}/; @ };',
  'a = { *g() { yield /}/; @ }, h() { @ } };',
  '(function () { @ })();',
  'try { @ } catch (e) { @ }',
];

test('a folded tree is the whole tree, however its text misleads a scanner', () => {
  const { list } = fc.letrec<{ list: string }>((tie) => ({
    list: fc
      .array(
        fc.oneof(
          { maxDepth: 2 },
          fc.constantFrom(...AWKWARD),
          fc.tuple(fc.constantFrom(...AROUND), tie('list')).map(([around, inner]) => around.split('@').join(inner)),
        ),
        { maxLength: 3 },
      )
      .map((statements) => statements.join(' ')),
  }));
  let folded = 0;
  const property = fc.property(fc.constantFrom('', '#!/bin/{\n', '\ufeff', 'export {};'), list, (head, text) => {
    folded += Number(assertSameTree(head + text, 0));
  });
  fc.assert(property, { seed, numRuns: Number(process.env.RUNS ?? 400) });
  assert.ok(folded > 200, `only ${folded} were folded`);
  for (const around of AROUND) for (const inner of AWKWARD) assertSameTree(around.split('@').join(inner), 0);
});

test('so is that of a minified library', () => {
  assert.ok(assertSameTree(readFileSync(require.resolve('lodash/lodash.min.js'), 'utf8'), 500));
});

test('the blocks of a map give the segments of the whole map', () => {
  const number = fc.nat(40);
  const segment = fc.oneof(fc.tuple(number), fc.tuple(number, fc.nat(3), number, number));
  const row = fc.array(segment, { maxLength: 6 }).map((segments) => segments.sort((a, b) => a[0] - b[0]));
  const property = fc.property(fc.array(row, { maxLength: 8 }), fc.integer({ min: 1, max: 30 }), (rows, size) => {
    const mappings = encode(rows as SourceMapSegment[][]);
    const [whole, split] = [oneBlock(decode(mappings)), splitMappings(mappings, size)];
    for (let lineNumber = 0; lineNumber <= rows.length; lineNumber++) {
      for (let columnNumber = 0; columnNumber <= 41; columnNumber++) {
        const position = { lineNumber, columnNumber };
        assert.deepEqual(segmentAt(split, position), segmentAt(whole, position));
      }
    }
  });
  fc.assert(property, { seed, numRuns: 100 });
  const long = 'CAAC,'.repeat(50_000);
  assert.deepEqual([`${long}CAAC`, `${long}DAAC`].map(isWorthSplitting), [true, false]);
});

function scriptOf(text: string, isFolded: boolean) {
  const path = '/program/running.js';
  const url = mapUrlOf(text);
  const map = url === undefined ? undefined : loadSourceMap(path, url);
  if (url && map && isFolded) {
    const { mappings } = JSON.parse(Buffer.from(url.slice(url.indexOf(',') + 1), 'base64').toString());
    map.blocks = lazy(() => splitMappings(mappings, 200));
  }
  const syntax = map && isFolded ? parseFolded(text, 'js', 0) : undefined;
  const script = new CompiledScript({ path, text, map, syntax, readSource: () => undefined });
  for (const file of isFolded ? script.paths.map((each) => script.file(each)!) : []) {
    const isJavaScript = file.path.endsWith('.js') || parse(file.text, 'js').errors.length === 0;
    if (isJavaScript) Object.assign(file, { syntax: lazy(() => parseFolded(file.text, 'js', 0)) });
  }
  return script;
}

/** Each is asked of a script that has answered nothing else, so that none profits from what another has unfolded. */
const QUESTIONS: ((script: CompiledScript, offset: number) => unknown)[] = [
  (script, offset) => {
    const { variables, functionName } = namesAt(script, offset, { nodeMajor: 20 });
    return [functionName, variables.map((variable) => ({ ...variable }))];
  },
  (script, offset) => {
    const names = namesAt(script, offset, { nodeMajor: 22 });
    const members = names.privateNames.map((name) => names.compiled?.privateAccess(name));
    return [names.thisCode, names.abortsOnEvaluation, members, names.compiled?.hasOwnArguments()];
  },
  (script, offset) => {
    const scope = scopesOf(script.syntax().program).top.innermostAt(offset);
    const bindings = scope.chain().flatMap((each) => [...each.bindings.values()]);
    return bindings.map(({ name, references }) => [name, references.map(({ id, role }) => [id.start, role])]);
  },
  (script, offset) => {
    const stops = findStops(script, [{ offset }, { offset: offset + 1, type: 'return' }]);
    const { node, returnOffsets, suspensions } = bodyAt(script, offset);
    const origin = script.originOf(offset);
    const around = origin && functionAround(origin.file, origin.offset);
    return [
      stops.map(({ offset, path, line, column, rank, newFrom }) => [offset, path, line, column, rank, newFrom]),
      [node.start, returnOffsets, suspensions, around?.name, around?.first?.column],
    ];
  },
];

function assertSameAnswers(text: string, count: number) {
  const whole = scriptOf(text, false);
  const offsets: number[] = [];
  walk(whole.syntax().program, ({ type, start }) => {
    if (/^(Return|Debugger|Expression)Statement$/.test(type) && whole.originOf(start)) offsets.push(start);
  });
  for (const offset of new Set(fc.sample(fc.constantFrom(...offsets), { seed, numRuns: count, unbiased: true }))) {
    for (const ask of QUESTIONS) {
      const folded = scriptOf(text, true);
      assert.equal(foldedTextOf(folded.syntax().program), text);
      assert.deepEqual(ask(folded, offset), ask(whole, offset), `at ${text.slice(offset, offset + 60)}`);
    }
  }
  const overview = (script: CompiledScript) => [
    script.pathsByLastCode(),
    script.switchesBetween((path) => path.endsWith('util.ts')),
  ];
  assert.deepEqual(overview(scriptOf(text, true)), overview(whole));
}

for (const [name, compile] of Object.entries(compilers)) {
  test(`a folded random program has the stops and names of the whole one, with ${name}`, () => {
    for (const { text } of fc.sample(programs, { seed, numRuns: 2 })) assertSameAnswers(compile(text), 4);
  });
}

const BUNDLES: Record<string, BuildOptions> = {
  flat: {},
  'wrapped and minified': { format: 'iife', minify: true },
  'down-compiled': { target: 'es2015' },
  unmapped: { format: 'iife', sourcemap: false },
};

for (const [name, options] of Object.entries(BUNDLES)) {
  test(`so has a bundle that is ${name}`, () => {
    const { folder } = new Project({ ...sources(true) });
    const shared = { absWorkingDir: folder, entryPoints: ['main.ts'], bundle: true, platform: 'node' } as const;
    const { outputFiles } = buildSync({ ...shared, sourcemap: 'inline', target: 'es2022', ...options, write: false });
    assertSameAnswers(outputFiles![0].text, Number(process.env.RUNS ?? 10));
  });
}

test('only the functions that are asked about are parsed, and a name with an escape is still found', () => {
  const text = 'let a; function one() { return a; } function two() { return \\u0061; } function three() { return 3; }';
  const { program } = parseFolded(text, 'js', 0);
  const read: string[] = [];
  for (const node of program.body.filter((each: Node) => isFunction(each))) {
    const { id, body } = node as { id: { name: string }; body: { body: unknown } };
    const statements = body.body;
    Object.defineProperty(body, 'body', { get: () => (read.push(id.name), statements) });
  }
  assert.equal(scopesOf(program).top.lookup('a')?.references.length, 2);
  assert.deepEqual(read.sort(), ['one', 'two']);
});

test('places that are found a stretch at a time come in the order of the whole list', () => {
  const minified = readFileSync(require.resolve('lodash/lodash.min.js'), 'utf8');
  const oneLine = `for (let a = f("${'x'.repeat(5000)}"); a < g();\nh()) i(); ${'j(k(() => l()));'.repeat(400)} m()`;
  const shown = (places: Iterable<Place>) => [...places].map(({ line, column, unit }) => [line, column, unit?.role]);
  for (const text of [minified, oneLine]) {
    const all = placesOf(new SourceFile('/a.js', text));
    const file = Object.assign(new SourceFile('/a.js', text), { syntax: lazy(() => parseFolded(text, 'js', 0)) });
    const last = file.lines.count;
    for (const line of [1, Math.max(1, last - 20), last]) {
      assert.deepEqual(shown(placesFrom(file, line)), shown(all.filter((place) => place.line >= line)));
    }
    const onLine = all.filter(({ line }) => line === last).sort((a, b) => a.column - b.column);
    for (const column of [1, 60, 3000, 100_000]) {
      const expected = onLine.find((place) => place.column >= column) ?? onLine.findLast(({ unit }) => unit)!;
      assert.deepEqual(shown(placesFrom(file, last, column)), shown([expected]));
    }
  }
});

test('a function is found by its name inside folded ones', () => {
  const text = '(() => { function outer() { class Box { open() {\nreturn 1; } } } function other() { opened(); } })();';
  const file = Object.assign(new SourceFile('/a.js', text), { syntax: lazy(() => parseFolded(text, 'js', 0)) });
  const found = findFunctions(file, 'open').map(({ name, first }) => [name, first?.line]);
  assert.deepEqual(found, [['Box#open', 2]]);
});
