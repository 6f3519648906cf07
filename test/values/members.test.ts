import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { ownFields } from '../../src/values/children';
import { methodNames, propertyNames } from '../../src/values/members';
import { promiseState } from '../../src/values/promise-state';
import { boobyTraps } from './print';

const { Child, child } = runInNewContext(`
  class Parent { static create() {} greet() {} get size() { throw 1; } }
  class Child extends Parent { static parse() {} #secret = [7]; name = 'a'; 'a-b' = 1; greet() {} play() {} }
  ({ Child, child: Object.defineProperty(new Child(), 'lazy', { get() { throw 1; } }) })`);

test('property names are the own and inherited ones that can follow a dot', () => {
  const names = propertyNames(child);
  assert.deepEqual(names.slice(0, 6), ['name', 'lazy', 'constructor', 'greet', 'play', 'size']);
  assert.ok(names.includes('hasOwnProperty'));
  assert.deepEqual(propertyNames(new Proxy(child, {})), names);
  assert.deepEqual(propertyNames(null), []);
  for (const list of [Array(2e6).fill(0), Buffer.alloc(20e6), 'x'.repeat(20e6)]) {
    assert.ok(['length', 'slice'].every((name) => propertyNames(list).includes(name)));
  }
  assert.equal(propertyNames(Object.fromEntries(Array.from({ length: 9000 }, (_, n) => [`k${n}`, n]))).length, 5000);
});

test('method names stop short of Object.prototype, and a class lists its static ones too', () => {
  assert.deepEqual(methodNames(child), ['greet', 'play']);
  assert.deepEqual(methodNames(Child), ['greet', 'play', 'static parse', 'static create']);
  assert.deepEqual(methodNames({ run() {}, count: 1 }), ['run']);
  assert.ok(methodNames('text').includes('trim'));
});

test('own fields include private ones, and flag accessors', () => {
  assert.deepEqual(JSON.parse(JSON.stringify(ownFields(child).map((field) => ({ ...field, access: undefined })))), [
    { name: 'name', value: 'a', isAccessor: false },
    { name: 'a-b', value: 1, isAccessor: false },
    { name: 'lazy', isAccessor: true },
    { name: '#secret', value: [7], isAccessor: false },
  ]);
  assert.equal(ownFields(Array(2e6).fill(0)).length, 1000);
  assert.deepEqual(ownFields(undefined), []);
});

test('listing members runs no getter and no trap', () => {
  const runs = [];
  const values = boobyTraps(runs);
  runs.length = 0;
  for (const value of values) for (const list of [propertyNames, methodNames, ownFields, promiseState]) list(value);
  assert.deepEqual(runs, []);
});

test("a promise's state comes with its very value", () => {
  for (const value of [{}, Symbol(), -0, NaN, 10n ** 30n, undefined, null, '\ud800']) {
    assert.deepEqual(promiseState(Promise.resolve(value)), { state: 'fulfilled', value });
    assert.equal(promiseState(Promise.resolve(value))['value'], value);
  }
  assert.deepEqual(promiseState(runInNewContext('new Promise(() => {})')), { state: 'pending' });
  assert.equal(promiseState({ then() {} }), undefined);
  assert.equal(promiseState(3), undefined);
});
