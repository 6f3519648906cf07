import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { windowAround } from '../../src/commands/shared/listing';
import { formatLocation, splitLocation } from '../../src/commands/shared/location';
import { UserError } from '../../src/support/errors';

const number = fc.integer({ min: 1, max: 99_999 });
const name = fc.stringMatching(/^[A-Za-z_$é][\w$]{0,6}((#|\.)[a-z]\w{3,6})?$/);
const anyFile = fc.string({ unit: fc.constantFrom(...'ab/. #%:"\'\\[]1;😀'), minLength: 1 });
const rest = fc.constantFrom('', 'if a ? b : 1', 'if x?y:2', '{ a:1 }', 'user.name');
const plain = (value) => JSON.parse(JSON.stringify(value));

test('any location reads back from its own text, and leaves what follows it alone', () => {
  const file = fc.option(anyFile, { nil: undefined });
  const location = fc.oneof(
    fc.record({
      kind: fc.constant('line' as const),
      file,
      line: number,
      column: fc.option(number, { nil: undefined }),
    }),
    fc.record({
      kind: fc.constant('function' as const),
      file: fc.option(
        anyFile.map((path) => `${path}.ts`),
        { nil: undefined },
      ),
      name,
    }),
  );
  const property = fc.property(location, rest, (location, rest) => {
    assert.deepEqual(plain(splitLocation(`${formatLocation(location)} ${rest}`.trim())), plain({ location, rest }));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('the path of a code file needs no quotes for its spaces', () => {
  const file = fc.stringMatching(/^[a-z][a-h0-9 #%()[\]/-]{0,12}\.(ts|js|mjs|tsx)$/);
  const property = fc.property(file, number, rest, (file, line, rest) => {
    assert.deepEqual(plain(splitLocation(`${file}:${line} ${rest}`.trim())), {
      location: { kind: 'line', file, line },
      rest,
    });
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
});

test('any other text is a location or is refused with a message', () => {
  const property = fc.property(anyFile, (text) => {
    try {
      return text.endsWith(splitLocation(text).rest);
    } catch (error) {
      return error instanceof UserError;
    }
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
});

test('a listing is as full as the file allows, and starts half its size above the line unless it must shift', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 40 }),
    fc.integer({ min: 1, max: 60 }),
    fc.nat(),
    (size, count, pick) => {
      const line = (pick % count) + 1;
      const { first, last } = windowAround(line, size, count);
      assert.equal(last - first + 1, Math.min(size, count));
      assert.ok(1 <= first && first <= line && line <= last && last <= count);
      assert.ok(first === line - Math.floor(size / 2) || first === 1 || last === count);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 2000 });
});
