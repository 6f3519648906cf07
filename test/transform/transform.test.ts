import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { createContext, runInContext, Script } from 'node:vm';
import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { findInsertions, offsetBefore, withoutInsertions } from '../../src/sources/maps/insertions';
import { transform } from '../../src/transform/transform';
import { compilers, PATH, runAsCommonJs } from '../names/compile';
import { Frames } from '../names/frames';
import { programs, withGlobals } from '../names/programs';

const frames = new Frames();
const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tsbug-transform-')));
after(() => {
  frames.close();
  rmSync(folder, { recursive: true });
});

const keep = (text: string, path = PATH) => transform(text, { path, keepVariables: true });

const retained: Script[] = [];

/** The lines where V8 can stop, without the file's own return. Within a line, a kept variable can move a stop. */
function locationsOf(text: string, keeps: boolean) {
  // From Node 24 on, V8 lists no locations for a CommonJS file once a garbage collection has run.
  const code = transform(text, { path: PATH, keepVariables: keeps, format: 'commonjs' });
  const compiled = new Script(`(function () {${code}\n})()`, { filename: PATH });
  retained.push(compiled);
  const notes = withGlobals(() => compiled.runInThisContext());
  const { scriptId, script } = frames.scriptNamed(PATH);
  const { locations } = frames.post('Debugger.getPossibleBreakpoints', { start: { scriptId, lineNumber: 0 } });
  const inCode = locations.filter((location) => script.lines.offsetOf(location) < script.text.length - '})()'.length);
  assert.ok(inCode.length > 0);
  // A long line that has a map is broken up.
  const plain = withoutInsertions(script.text);
  const offsets = inCode.flatMap((location) => offsetBefore(script.insertions, script.lines.offsetOf(location)) ?? []);
  const lines = [...new Set(offsets.map((offset) => plain.slice(0, offset).split('\n').length))];
  return { notes, lines };
}

test('random programs do the same and stop on the same lines, and the insertions come out again', () => {
  const compile = fc.constantFrom(...Object.values(compilers));
  const property = fc.property(programs, compile, (program, compiler) => {
    const text = compiler(program.text);
    assert.equal(withoutInsertions(keep(text)), text);
    assert.deepEqual(locationsOf(text, true), locationsOf(text, false));
  });
  fc.assert(property, {
    seed: 4,
    numRuns: Number(process.env.RUNS ?? 40),
    endOnFailure: true,
    includeErrorInReport: true,
  });
});

test('no step lands in inserted code, but for bells, and the return of an arrow or of the file', () => {
  const text =
    'debugger\nfunction f(a) {\n  for (let i of [1]) {\n    (() => 1)()\n  }\n}\nf();(x => y => 2)(1)(2);{ let b; () => 1 }\n';
  // The debugger steps on from these by itself.
  const isAtBell = (code: string, offset: number) =>
    /^(if\(|\()?(typeof __tsbug__=='object'|0,\/\*tsbug)/.test(code.slice(offset));
  const stepsOf = (keeps: boolean) => {
    const steps: (number | undefined)[] = [];
    frames.during(
      () => runAsCommonJs(text, keeps),
      ({ script, offset }) => isAtBell(script.text, offset) || steps.push(offsetBefore(script.insertions, offset)),
      PATH,
    );
    return steps;
  };
  const arrowEnd = text.indexOf(')(1)');
  const [plain, kept] = [stepsOf(false).slice(0, -1), stepsOf(true).slice(0, -1)];
  assert.deepEqual(
    kept.map((offset) => offset ?? arrowEnd),
    plain,
  );
});

test('a closure sees each kind of outer variable', () => {
  const rows = [
    'let v = 1; (() => { debugger })()',
    '(function (v) { return () => { debugger } })(1)()',
    '((v) => () => { debugger })(1)()',
    '((v) => () => (() => { debugger })())(1)()',
    'try { throw 1 } catch (v) { globalThis.later = () => { debugger } } later()',
    'for (const v of [1]) globalThis.later = () => { debugger }; later()',
    'for (let v = 1; v < 2; v++) { globalThis.later = () => { debugger } } later()',
    'class A { static { const v = 1; A.later = () => { debugger } } } A.later()',
    '(function (v = 1, later = () => { debugger }) { later() })()',
  ];
  for (const text of rows) {
    const seen: string[] = [];
    frames.during(
      () => runAsCommonJs(text, true),
      ({ show }) => seen.push(show('[v, typeof require]')),
    );
    assert.deepEqual(seen, ["[ 1, 'function' ]"], text);
  }
});

test('a vm script has the same result and leaves the same globals', () => {
  const rows = [
    'let a = 1; () => 1; 42',
    'let a = 1; () => 1; 42 // why',
    '7; { let a; var f = () => 1 }',
    'if (true) { let a; () => 1; 8 }',
    'for (let i = 0; i < 2; i++) { () => 1; i }',
    'out: { let a; () => 1; 9; break out }',
    'function f(a) { "use strict"\n return [this, () => 1][0] }\nf()',
    'function f(a) { "use strict"; () => 1; return this }\nf()',
    'function f(a) {\n  () => 1\n  return\n}\nf()',
    'const f = (a) => function () {}; [f.name, f().name, f.length]',
    'const f = (a) => ({ g: () => 1 }); f().g.name',
    'var yield = 1, async = 2, let = 3; () => 1; yield',
    'class A { constructor(a) { () => 1 } }\nclass B extends A { constructor(b) { () => 1; super() } }\nnew B().constructor.name',
    '#!/usr/bin/env node\nlet a; () => 1; 5\n/* why\n// not */',
    'let a; () => 1; 6\r// why',
    'function f(a) { var g = () => 1; a = 2; return arguments[0] }\nf(1)',
  ];
  const outcome = (text: string) => {
    const context = createContext();
    return JSON.stringify([runInContext(text, context), Object.keys(context)]);
  };
  for (const text of rows) {
    assert.notEqual(keep(text), text);
    assert.equal(outcome(keep(text)), outcome(text), text);
  }
});

test('`using` disposes at the same time', { skip: !Symbol.dispose || parseInt(process.versions.node) < 24 }, () => {
  const text = 'const log = []; { using r = { [Symbol.dispose]() { log.push(2) } }; log.push(1) } log.join()';
  assert.equal(runInContext(keep(text), createContext()), '1,2');
});

test('in formatted code, no line with code that can throw is touched', () => {
  const text = 'let m;\r\nrun((a) => {\r\n  if (a) {\r\n    const b = f(() => 1);\r\n  }\r\n});\r\n';
  const changed = keep(text)
    .split('\r\n')
    .filter((line) => findInsertions(line).length > 0);
  assert.deepEqual(
    changed.map((line) => withoutInsertions(line)),
    ['  }', '});', ''],
  );
});

test('text that needs nothing, does not parse, is marked or is too long comes back as it is', () => {
  const needy = 'let a; () => 1;';
  const rows = [
    'let a = 1;',
    'export {}; let a; () => a;',
    `${needy} )`,
    keep(needy),
    needy + ' '.repeat(2 ** 20),
    needy + 'a+'.repeat(200_000) + 1,
  ];
  for (const text of rows) assert.ok(keep(text) === text, text.slice(0, 40));
  assert.equal(transform(needy, { path: PATH, keepVariables: false }), needy);
});

for (const kind of ['inline', 'external', 'external, in another folder', 'damaged']) {
  test(`a stack trace names the right place with a map that is ${kind}`, () => {
    const source =
      'function f(unused: number) {\n  [1].map(() => 1);\n  return new Error("é").stack;\n}\nconsole.log(f(1));\n';
    const isApart = kind.includes('another');
    const { code, map } = transformSync(source, {
      loader: 'ts',
      minifyWhitespace: true,
      sourcemap: true,
      sourcefile: 'a.ts',
    });
    const path = join(folder, 'a.js');
    const mapName = isApart ? 'maps/a.js.map' : 'a.js.map';
    mkdirSync(join(folder, 'maps'), { recursive: true });
    writeFileSync(join(folder, mapName), kind === 'damaged' ? 'null' : map);
    const url = kind === 'inline' ? `data:application/json;base64,${Buffer.from(map).toString('base64')}` : mapName;
    const text = `${code}//# source${'Mapping'}URL=${url}`;
    const traceOf = (running: string) => {
      writeFileSync(path, running);
      return execFileSync(process.execPath, ['--enable-source-maps', path], { encoding: 'utf8' })
        .split('\n')
        .slice(0, 3);
    };
    const kept = keep(text, path);
    assert.notEqual(kept, text);
    if (kind === 'damaged') return assert.match(traceOf(kept)[1], /a\.js:1:/);
    assert.match(traceOf(text)[1], /a\.ts:3:10/);
    assert.deepEqual(traceOf(kept), traceOf(text));
  });
}
