import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { windowAround } from '../../src/commands/shared/listing';
import { formatLocation, parseLocation, parseLocationOrFile, splitLocation } from '../../src/commands/shared/location';
import { parsePiece, piecesOf } from '../../src/repl/language/read-line';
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

test('the files of routers and components are locations, though they may start as code does', () => {
  const files = `+page.server.ts App.svelte Foo.vue app/[id]/page.tsx app/(group)/page.tsx @scope/pkg/x.js [id].tsx
    (group)/page.tsx (.)photo/page.tsx [[...slug]]/+page.svelte $id.tsx -parts/a.tsx {-$id}.tsx %5Fa/page.js`;
  for (const file of files.split(/\s+/)) {
    for (const word of ['break', 'b', 'c', 'list', 'tbreak']) {
      const [piece, next] = piecesOf(`${word} ${file}:2; next`);
      assert.deepEqual([parsePiece(piece).args, next], [`${file}:2`, 'next']);
    }
    assert.deepEqual(plain(parseLocation(`${file}:2`)), { kind: 'line', file, line: 2 });
    assert.deepEqual(parseLocation(`${file}:load`), { kind: 'function', file, name: 'load' });
    assert.deepEqual(parseLocationOrFile(parsePiece(`list ${file}`).args), { kind: 'line', file, line: 1 });
  }
  for (const code of ['b +page', 'b -a.length', 'b +x?a.ts:2', 'c + a.ts', 'b =a.ts'])
    assert.equal(parsePiece(code).command, undefined, code);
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
