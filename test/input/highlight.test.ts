/* eslint-disable no-control-regex */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import { highlightLines } from '../../src/repl/output/highlight';
import { SourceFile } from '../../src/sources/text/source-file';
import { printable } from '../../src/support/printable';
import { ROOT } from '../support/project';

const NAMES: Record<string, string> = { 31: 'regex', 32: 'string', 35: 'keyword', 36: 'value', '38;5;244': 'comment' };

/** The coloured stretches of a line, as `<colour:text>`. */
function described(line: string): string {
  return line.replace(/\x1b\[([\d;]+)m([^\x1b]*)/g, (_, code, text) =>
    NAMES[code] && text ? `<${NAMES[code]}:${text}>` : text,
  );
}

function listing(lines: string[], first: number, last = first, cut = printable): string[] {
  return highlightLines(new SourceFile('/a.ts', lines.join('\r\n')), first, last, cut).map(described);
}

test('code is coloured, and the built debugger carries no other language', () => {
  assert.deepEqual(listing(['const a = f("<b>&amp;", /x/, 1); // c'], 1), [
    '<keyword:const> a = f(<string:"<b>&amp;">, <regex:/x/>, <value:1>); <comment:// c>',
  ]);
  const built = readFileSync(join(ROOT, 'dist/cli.js'), 'utf8');
  assert.deepEqual([...new Set(built.match(/(?<=highlight\.js\/lib\/languages\/)\w+/g))], ['typescript']);
});

test('a window may start inside a comment, a template or its substitution', () => {
  const lines = ['/*', 'let ` */ let a = `', 'let /* ${f({', 'a: 1,', '})} let', '`; let b = /`/, c = "/*";', 'let d'];
  const expected = [
    '<comment:/*>',
    '<comment:let ` */> <keyword:let> a = <string:`>',
    '<string:let /* >${f({',
    'a: <value:1>,',
    '})}<string: let>',
    '<string:`>; <keyword:let> b = <regex:/`/>, c = <string:"/*">;',
    '<keyword:let> d',
  ];
  assert.deepEqual(listing(lines, 1, 7), expected);
  assert.deepEqual(
    lines.map((_, index) => listing(lines, index + 1)[0]),
    expected,
  );
});

test('a line that is cut inside a template does not colour the next', () => {
  const cut = (line: string) => line.slice(0, 8);
  assert.deepEqual(listing(['a = `long text`;', 'let b'], 1, 2, cut), ['a = <string:`lon>', '<keyword:let> b']);
});

test('a huge line is left plain, and the lines after it are not', () => {
  const huge = 'let a = "b";'.repeat(50_000);
  assert.deepEqual(listing([huge, 'let c'], 1, 2), [huge, '<keyword:let> c']);
});

test('colouring never changes the text, and ends with each line', () => {
  const unit = fc.constantFrom(
    ...'`"\'/*\\{}()<>& \t\n\n\0\x1bé😀',
    '${',
    '/*',
    '*/',
    'let ',
    'function ',
    '&lt;',
    '</a>',
  );
  const property = fc.property(fc.string({ unit, maxLength: 60, size: 'max' }), (text) => {
    const file = new SourceFile('/a.tsx', text);
    for (const [index, line] of highlightLines(file, 1, file.lines.count, printable).entries()) {
      assert.equal(stripVTControlCharacters(line), printable(file.line(index + 1)));
      assert.equal(line.match(/\x1b\[[\d;]+m/g)?.at(-1) ?? '\x1b[39m', '\x1b[39m');
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
