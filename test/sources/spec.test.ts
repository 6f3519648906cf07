// TC39's tests of source maps. They are not in this repository: SOURCE_MAP_TESTS names a clone of tc39/source-map-tests.
import assert from 'node:assert/strict';
import { readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { segmentAt } from '../../src/sources/maps/segments';
import { loadSourceMap, type SourceMap } from '../../src/sources/maps/source-map';
import { UserError } from '../../src/support/errors';

const clone = process.env.SOURCE_MAP_TESTS;

function lookUp(map: SourceMap, lineNumber: number, columnNumber: number) {
  const segment = segmentAt(map.blocks(), { lineNumber, columnNumber });
  return segment && segment.length !== 1
    ? { path: map.paths[segment[1]], line: segment[2], column: segment[3] }
    : undefined;
}

test("TC39's source map tests", { skip: !clone && 'SOURCE_MAP_TESTS is not set' }, async (t) => {
  const folder = realpathSync(join(clone!, 'resources'));
  const load = (name: string) => loadSourceMap(join(folder, name.replace(/\.map$/, '')), name);
  const faultOf = (name: string) => {
    try {
      return load(name).fault!();
    } catch (error) {
      if (error instanceof UserError) return error.message;
      throw error;
    }
  };
  const { tests } = JSON.parse(readFileSync(join(clone!, 'source-map-spec-tests.json'), 'utf8'));
  for (const { name, sourceMapFile, sourceMapIsValid, testActions = [] } of tests) {
    await t.test(name, () => {
      assert.equal(faultOf(sourceMapFile) === undefined, sourceMapIsValid, faultOf(sourceMapFile));
      for (const action of testActions) {
        const map = load(sourceMapFile);
        if (action.actionType === 'checkIgnoreList') {
          assert.deepEqual(
            map.ignored,
            action.present.map((source: string) => resolve(folder, source)),
          );
          continue;
        }
        let found = lookUp(map, action.generatedLine, action.generatedColumn);
        for (const next of action.intermediateMaps ?? []) found = lookUp(load(next), found!.line, found!.column);
        assert.deepEqual([found?.line ?? null, found?.column ?? null], [action.originalLine, action.originalColumn]);
        if (!found) continue;
        // A source with no name gets a label, or the file that has its text.
        if (action.originalSource !== null) assert.equal(found.path, resolve(folder, action.originalSource));
        else if (!found.path.startsWith('<source ')) assert.equal(readFileSync(found.path, 'utf8'), map.contents[0]);
      }
    });
  }
});
