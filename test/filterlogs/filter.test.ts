import fc from 'fast-check';
import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { Decoder } from '../../src/filterlogs/decoder';
import { Filter } from '../../src/filterlogs/filter';
import { parseMarker } from '../../src/filterlogs/marker';

const ROW = '#'.repeat(90);
const DEFAULTS = { start: '#DEBUGSTART', end: '#DEBUGEND', context: 0 };

/** The whole log in memory, a line at a time. Latin-1 gives one character for each byte. */
function model(log: Buffer, { start, end, context }) {
  let [output, before, isInside] = ['', [], false];
  for (const line of log.toString('latin1').match(/[^\n]*\n|[^\n]+/g) ?? []) {
    const text = stripVTControlCharacters(Buffer.from(line, 'latin1').toString()).replace(/\r?\n?$/, '');
    if (new RegExp(isInside ? end : start).test(text)) {
      output += isInside ? `${ROW}\n\n` : `${before.slice(Math.max(0, before.length - context)).join('')}${ROW}\n`;
      const encoding = isUtf8(Buffer.from(line, 'latin1')) ? 'utf8' : 'latin1';
      const bare = stripVTControlCharacters(Buffer.from(line, 'latin1').toString(encoding)).replace(/\r?\n?$/, '');
      let rest = cut(bare, isInside ? end : start);
      [before, isInside] = [[], !isInside];
      // What has been passed is blanked out, so that `^` does not match again.
      while (start !== end && rest && (rest = cut(`\0${rest.after}`, isInside ? end : start))) {
        const between = Buffer.from(rest.before.slice(1), encoding).toString('latin1');
        output += isInside ? `${between && `${between}\n`}${ROW}\n\n` : `${ROW}\n`;
        isInside = !isInside;
      }
    } else if (isInside) output += line;
    else before.push(line);
  }
  return output;
}

function cut(text: string, pattern: string) {
  const match = new RegExp(pattern).exec(text);
  return match?.[0] ? { before: text.slice(0, match.index), after: text.slice(match.index + match[0].length) } : null;
}

function filtered(log: Buffer, sizes: number[], { start, end, ...rest }) {
  let output = '';
  const rules = { context: 0, ...rest, start: parseMarker(start, '--start'), end: parseMarker(end, '--end') };
  const filter = new Filter(rules, (bytes) => (output += bytes.toString('latin1')));
  const decoder = new Decoder('log', (bytes) => filter.push(bytes));
  for (let at = 0, turn = 0; at < log.length; turn++) {
    const chunk = Buffer.from(log.subarray(at, (at += sizes[turn % sizes.length])));
    decoder.push(chunk);
    chunk.fill('?'); // The reader uses its buffer again.
  }
  decoder.end();
  filter.end();
  return output;
}

const words = ['#DEBUGSTART', '#DEBUGEND', '#DEBUG', 'START', 'END', 'a', '31', 'é', '😀', '\x1b[31m', '\x1b[K', '\r'];
const text = fc.constantFrom(...words, '\n', '\n', '\n', '\n', '\r\n');
const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 400 })), { minLength: 1 });
const rules = fc
  .record({
    markers: fc.constantFrom(['#DEBUGSTART', '#DEBUGEND'], ['é', '31'], ['END', 'END'], ['^a|START$', '^$']),
    context: fc.nat(4),
    memoryLimit: fc.constantFrom(0, 300, 1e6),
  })
  .map(({ markers: [start, end], ...rest }) => ({ start, end, ...rest }));

test('any log in any chunks gives what the naive model gives', () => {
  const piece = fc.oneof({ arbitrary: text.map((word) => Buffer.from(word)), weight: 9 }, fc.constant(Buffer.of(0xc3)));
  const log = fc.array(piece, { maxLength: 120, size: 'max' }).map((pieces) => Buffer.concat(pieces));
  const property = fc.property(log, sizes, rules, (log, sizes, rules) => {
    assert.equal(filtered(log, sizes, rules), model(log, rules));
  });
  fc.assert(property, { seed: 7, numRuns: 500 });
});

test('a log with a byte-order mark, in UTF-8 or UTF-16, gives what the plain one gives', () => {
  const property = fc.property(fc.array(text, { maxLength: 40, size: 'max' }), sizes, (pieces, sizes) => {
    const marked = `\ufeff${pieces.join('')}`;
    for (const log of [Buffer.from(marked), Buffer.from(marked, 'utf16le'), Buffer.from(marked, 'utf16le').swap16()]) {
      assert.equal(filtered(log, sizes, DEFAULTS), model(Buffer.from(pieces.join('')), DEFAULTS));
    }
  });
  fc.assert(property, { seed: 8, numRuns: 200 });
});

test('a marker is found wherever it is in a line of megabytes, and anchors hold only at its ends', () => {
  const edge = 1024 * 1024;
  for (const at of [0, edge - 16 * 1024, edge - 11, edge - 4, edge, 2 * edge]) {
    const log = Buffer.from(`${'x'.repeat(at)}#DEBUGSTART${'x'.repeat(2 * edge - at)}\nkept\n`);
    for (const start of ['#DEBUGSTART', '#DEBUG(START)', '^#DEBUGSTART', 'START$']) {
      const rules = { ...DEFAULTS, start };
      assert.equal(filtered(log, [65536], rules), model(log, rules), `${start} at ${at}`);
    }
  }
});
