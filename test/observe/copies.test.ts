import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

/** Each is one line, and changes the objects in a way of its own. */
const CHANGES = [
  'o.a = -0',
  'o.a = 0',
  'o.b = NaN',
  'delete o.a, o.a = 0',
  'o.inner = { ...o.inner }, o.inner.n++',
  'o.inner.n++',
  'o.text = "a string of some length"',
  'o.text = "a string of same length"',
  'o.text = "x".repeat(200)',
  'o.text = "y".repeat(200)',
  'o[Symbol("s")] = 1',
  'Object.defineProperty(o, "hidden", { value: 1, writable: true, configurable: true })',
  'o.hidden = 2',
  'Object.defineProperty(o, "hidden", { enumerable: true })',
  'Object.defineProperty(o, "b", { get: trap })',
  'Object.defineProperty(o, "b", { set: trap })',
  'Object.defineProperty(o, "b", { value: undefined })',
  'Object.setPrototypeOf(o, Point.prototype)',
  'Point.prototype[Symbol.toStringTag] = "Tagged"',
  'list[0] = 5',
  'list.push(undefined)',
  'delete list[2]',
  'list.extra = 1',
  'list[2] = 7',
  'Object.defineProperty(list, "hidden", { value: 3 })',
  'Object.defineProperty(list, 1, { get: trap })',
  'list.length = 1',
  'map.set("k", 2)',
  'map.delete("k"), map.set("l", 2)',
  'date.setTime(5000)',
  'pattern.test("aa")',
  'secret.raise()',
  'o.inner = null',
];

const PROGRAM = `const { trap, Point, Secret } = require('lib');
function change(o, list, map, date, pattern, secret) {
  ${CHANGES.join(';\n  ')};
  return 0;
}
change({ a: 1, b: 2, inner: { n: 1 } }, [1, 2], new Map([['k', 1]]), new Date(0), /a/g, new Secret());
`;

const LIBRARY = `
  exports.trap = () => process.exit(9);
  exports.Point = class Point {};
  exports.Secret = class Secret { #n = 0; raise() { this.#n++; } };`;

const LOOK = 'p [o.hidden, list.hidden, pattern.lastIndex]';

for (const name of ['main.cjs', 'main.ts']) {
  test(`each kind of change to an object shows in the replay as it did at its line: ${name}`, async () => {
    const project = new Project({ [name]: PROGRAM, 'node_modules/lib/index.js': LIBRARY });
    const walk = (motion: string) => CHANGES.flatMap(() => [motion, 'var args', LOOK]);
    const setUp = ['set noautolist', 'continue 3', 'record on'];
    const { replies, stderr } = await project.debug(name, [...setUp, ...walk('next'), ...walk('step back')]);
    const seen = Array.from({ length: 2 * CHANGES.length }, (_, at) =>
      replies.slice(setUp.length + 3 * at + 1, setUp.length + 3 * at + 3).join('\n'),
    );
    const forward = seen.slice(0, CHANGES.length - 1);
    forward.forEach((state, at) => assert.notEqual(state, forward[at - 1], CHANGES[at]));
    assert.deepEqual(seen.slice(CHANGES.length, -1).reverse(), forward);
    assert.equal(stderr, '');
  });
}

const SHARED = `exports.scale = function (box, by) {
  box.n *= by;
  grow(box);
  if (by > 2) return box.n.toFixed();
};
function grow(box) {
  box.n += 1;
  box.n += 1;
}
`;

const LOADS = {
  'another process': "require('child_process').spawnSync(process.execPath, ['second.cjs']);",
  'the same thread': "delete require.cache[require.resolve('./shared.cjs')], require('./second.cjs');",
};

for (const [where, load] of Object.entries(LOADS)) {
  test(`a file that loads again in ${where} is replayed with the values and callers of that load`, async () => {
    const project = new Project({
      'shared.cjs': SHARED,
      'main.cjs': `require('./shared.cjs').scale({ n: 1 }, 2);\n${load}\n`,
      'second.cjs': `function run(box) {\n  require('./shared.cjs').scale(box, 3);\n}\nrun({ n: 10 });\n`,
    });
    project.write('.byebugrc', 'set noautolist\nrecord on\nbreak shared.cjs:4 if by === 3\n');
    const commands = ['step back', 'p box', 'up', 'var local', 'up', 'var local', 'step back 3', 'p box', 'step reset'];
    const { replies, stderr } = await project.debug(['--no-stop', 'main.cjs'], commands);
    assert.match(replies[0], /^Replay: 1 line back\.\nAt shared\.cjs:8/);
    assert.deepEqual(
      [1, 3, 5, 7].map((at) => replies[at]),
      ['{ n: 31 }', 'box = { n: 30 }\nby = 3', 'box = { n: 10 }', '{ n: 10 }'],
    );
    assert.equal(stderr, '');
  });
}
