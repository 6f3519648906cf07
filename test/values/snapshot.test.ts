import fc from 'fast-check';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { ownFields, propertyNames } from '../../src/values/members';
import { promiseState } from '../../src/values/promise-state';
import { snapshot } from '../../src/values/snapshot';
import { boobyTraps, print } from './print';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the tests read into the copies freely
const record = (value, depth = 3, items = 100): any => snapshot(value, { depth, items });

function assertNotRecorded(value) {
  assert.equal(print(value), '[not recorded]');
  assert.throws(() => value.anything, /not recorded/);
  assert.throws(() => value + 1, /not recorded/);
}

test('a snapshot prints as the original did', () => {
  const kinds = { withMap: true, withSet: true, withDate: true, withTypedArray: true, withSparseArray: true };
  const property = fc.property(fc.anything({ maxDepth: 3, maxKeys: 4, ...kinds }), (value) => {
    assert.equal(print(record(value, 9)), print(value));
  });
  fc.assert(property, { seed: 9, numRuns: 300 });
});

test('a snapshot keeps what was true then, in print and when read', () => {
  class User {
    #visits = 1;
    name = 'Ada';
    visit() {
      return ++this.#visits;
    }
  }
  const key = {};
  const state = {
    user: new User(),
    list: [1, { n: 2 }],
    map: new Map<unknown, number>([
      ['k', 1],
      [key, 2],
    ]),
    when: new Date(0),
    bytes: Buffer.from('hi'),
    url: new URL('https://a.test/'),
    error: new TypeError('then'),
    custom: { n: 1, [inspect.custom]: () => `<${state.custom.n}>` },
    self: {},
  };
  state.self = state;
  const before = print(state);
  const past = record(state);
  state.user.visit();
  state.user.name = state.error.message = state.url.hash = 'now';
  state.list.pop();
  state.map.clear();
  state.when.setTime(5);
  state.bytes.fill(0);
  state.custom.n++;

  assert.equal(print(past), before);
  assert.deepEqual([past.user.name, past.user.age, past.user instanceof User], ['Ada', undefined, true]);
  assert.deepEqual([past.list.length, past.list[1].n, JSON.stringify(past.list)], [2, 2, '[1,{"n":2}]']);
  assert.deepEqual([past.map.get('k'), past.map.get(record(key)), past.map.has('z'), past.map.size], [1, 2, false, 2]);
  assert.deepEqual([...past.map.values()], [1, 2]);
  assert.deepEqual([past.when.getTime(), past.bytes.toString(), past.error.message], [0, 'hi', 'then']);
  assert.equal(past.self, past);
  assert.deepEqual(ownFields(past.user).at(-1), { name: '#visits', value: 1, isAccessor: false });
  assert.ok(['name', 'visit'].every((name) => propertyNames(past.user).includes(name)));
  assert.deepEqual(promiseState(record(Promise.resolve(4))), { state: 'fulfilled', value: 4 });
  assert.throws(() => (past.user.name = 'x'), /cannot be changed/);
});

test('what lies past the depth, in an accessor or on a prototype is not recorded', () => {
  const past = record(
    {
      a: { b: { c: 1 } },
      get now() {
        return 1;
      },
      heir: Object.create({ shared: 1 }),
    },
    1,
  );
  assert.equal(print(past), '{ a: { b: [not recorded] }, now: [not recorded], heir: {} }');
  for (const value of [past.a.b, past.now, past.heir.shared, record(new Proxy({ a: 1 }, {})).a])
    assertNotRecorded(value);
});

test('what lies past the item limit is not recorded, and no answer is worked out from a part', () => {
  const numbers = [...Array(50).keys()];
  const [list, map, object] = [numbers, new Map(numbers.entries()), { ...numbers }].map((value) => record(value, 1, 2));
  assert.equal(print(list), '[ 0, 1, ... 48 more items [not recorded] ]');
  assert.equal(print(map), 'Map(50) { 0 => 0, 1 => 1, ... 48 more items [not recorded] }');
  assert.equal(print(record(new Uint8Array(9), 1, 1)), 'Uint8Array(9) [ 0, ... 8 more items [not recorded] ]');
  assert.deepEqual([list.length, list[1], list[50], list.slice(0, 2), map.size], [50, 1, undefined, [0, 1], 50]);
  for (const value of [list[2], map.get(7), object[7]]) assertNotRecorded(value);
  for (const read of [() => list.includes(7), () => map.has(7), () => [...map], () => Object.keys(object)]) {
    assert.throws(read, /not recorded/);
  }
});

test('a wide and deep value is copied within a total budget, the shallow parts first', () => {
  const grow = (depth) => (depth === 0 ? 1 : Array.from({ length: 20 }, () => grow(depth - 1)));
  const past = record(grow(4), 9, 50);
  assert.equal(past[19].length, 20);
  assertNotRecorded(past[19][19]);
});

test('primitives and functions stay as they are, and no getter or trap is run', () => {
  for (const value of [1, 'a', null, undefined, record]) assert.equal(record(value), value);
  const runs = [];
  const values = boobyTraps(runs);
  runs.length = 0;
  for (const value of values) assert.doesNotMatch(print(record(value)), /could not/);
  assert.deepEqual(runs, []);
});
