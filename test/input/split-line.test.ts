import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { splitLine } from '../../src/repl/language/split-line';

const PIECES = [
  'c',
  'break src/a.ts:3 if x > 1',
  'break /tmp/x/a.ts:3',
  'b /a.ts:3',
  'BREAK /g/i.ts:4 IF /;/.test(s)',
  'break Foo#bar',
  'break Foo#bar if(s === ";")',
  'break file:///tmp/a.ts:3',
  'break app/[id]/(group)/page.tsx:3',
  'break +page.server.ts:2',
  'b (shop)/[id]/g/page.tsx:3 if /;/.test(s)',
  'log [...slug]/+page.svelte:3 /;/.exec(s)',
  'break "a;b.ts":3',
  "source it's.txt",
  'source /s',
  'source ~/a.txt',
  'set skip **/node_modules/** src/*/g',
  'restart --name="a;b" /i',
  'list -',
  'log a.ts:3 /;/.exec(s)',
  'cond 1 /;/.test(s)',
  'on 1 p /;/',
  'on 1 break /g.ts:1',
  'p "a;b"',
  "p'a;b'",
  "p 'it\\'s;'",
  'p /;/.test(s)',
  'p /[/;]\\/;/g',
  'p / ;/',
  'p a / b',
  'p a /2',
  'p a++ / i',
  'p a! / g',
  'p a.in / g',
  'p (a) / g',
  'c / 2',
  'b = /;/',
  '/;/.test(s)',
  'p typeof /;/',
  'if (a) /;/.test(s)',
  'p `a;${b + `;${{ c: ";" }.c}`};`',
  'p a /* ; */ + 1',
  'for (let i = 0; i < 3; i++) { f(i); }',
  'p x as { a: 1; b: 2 }',
  'f(() => {\n  a; // )\n  b;\n})',
];

test('any commands and code joined by semicolons come apart again', () => {
  for (const a of PIECES) for (const b of PIECES) assert.deepEqual(splitLine(`${a}; ${b}`), [a, b]);
  const joint = fc.constantFrom(';', '; ', ' ;\t', ';;');
  const property = fc.property(fc.array(fc.tuple(fc.constantFrom(...PIECES), joint)), (parts) => {
    assert.deepEqual(
      splitLine(parts.flat().join('')),
      parts.map(([piece]) => piece),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('no string, template, regex or bracket is split, whatever it holds', () => {
  const text = fc.string({ unit: fc.constantFrom(...';\'"`/\\*(){}[]$ a') });
  const escaped = text.map((content) => content.replace(/[^;a ]/g, '\\$&'));
  const { code } = fc.letrec<{ code: string }>((tie) => ({
    code: fc.oneof(
      { maxDepth: 4 },
      text.map((content) => JSON.stringify(content)),
      escaped.map((content) => `/a${content}/g`),
      fc.tuple(escaped, tie('code')).map(([content, inner]) => `\`${content}\${${inner}}${content}\``),
      fc.tuple(tie('code'), tie('code')).map(([a, b]) => `(() => { ${a}; return ${b}; })()`),
      fc.tuple(tie('code'), tie('code')).map(([a, b]) => `${a} / ${b}`),
    ),
  }));
  const property = fc.property(fc.array(code), (codes) => {
    const pieces = codes.map((piece) => `p ${piece}`);
    assert.deepEqual(splitLine(pieces.join('; ')), pieces);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('nothing but separators and blanks is ever dropped', () => {
  const line = fc.string({ unit: fc.constantFrom(...';\'"`/\\*(){}$ \n', 'p ', 'b ', 'on 1 ', 'if') });
  const essence = (text: string) => text.replace(/[;\s]/g, '');
  fc.assert(
    fc.property(line, (text) => essence(splitLine(text).join('')) === essence(text)),
    { seed: 1, numRuns: 2000 },
  );
});

test('a variable named like a command is divided', () => {
  assert.deepEqual(splitLine('p / 2; q / 3'), ['p / 2', 'q / 3']);
});

test('what is left open, and a line comment, run to the end', () => {
  for (const line of ['p "a; q', 'p f(a; q', 'p `a; q', 'p a /* b; q', 'p a // b; q', 'break a.ts:1 // b; q']) {
    assert.deepEqual(splitLine(`n; ${line}`), ['n', line]);
  }
  assert.deepEqual(splitLine('p a); n'), ['p a)', 'n']);
  assert.deepEqual(splitLine(' '), []);
});
