// A fatal error keeps its locals, however many errors were caught before it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, stopsIn } from '../support/project';

const THROWERS = `function check(n) {
  throw new Error('number ' + n);
}
function use(n) {
  return n < 0 ? undefined.field : n;
}
`;
const LOOP = 'for (let n = 0; n < 20000; n++)';
const RETHROWN = 'try { check(-1); } catch (error) { throw error; }';

const STORMS = {
  'from the same line, and passed on': [2, `${LOOP} try { check(n); } catch {}\n${RETHROWN}`],
  'inside the loop': [
    5,
    `function main() {\n  ${LOOP} {\n    try { check(n); } catch {}\n    use(19998 - n);\n  }\n}\nmain();`,
  ],
  'after errors of a built-in': [5, `${LOOP} try { JSON.parse('{'); } catch {}\nuse(-1);`],
  "after errors of Node's": [5, `${LOOP} try { new URL('no'); } catch {}\nuse(-1);`],
  'after a callback threw them': [
    2,
    `Array(20000).fill(1).forEach((n) => { try { check(n); } catch {} });\n${RETHROWN}`,
  ],
  'after nested loops': [
    2,
    `function some() {\n  for (let n = 0; n < 100; n++) try { check(n); } catch {}\n}\nfor (let n = 0; n < 200; n++) some();\n${RETHROWN}`,
  ],
  'after rejections': [
    2,
    `async function later(n) {\n  await n;\n  check(n);\n}\n(async () => {\n  ${LOOP} await later(n).catch(() => {});\n  await later(-1);\n})();`,
  ],
  'after errors in many turns of the event loop': [
    5,
    `(function turn(n) {\n  try { check(n); } catch {}\n  try { use(19998 - n); } catch (error) { throw error; }\n  setImmediate(turn, n + 1);\n})(0);`,
  ],
} as const;

Object.entries(STORMS).forEach(([kind, [line, code]], index) => {
  for (const file of index === 0 ? ['main.cjs', 'main.mjs', 'main.ts'] : ['main.mjs']) {
    test(`after 20,000 caught errors, a crash in ${file} has its locals: ${kind}`, async () => {
      const { opening, replies, stderr } = await new Project({ [file]: THROWERS + code }).debug(
        ['--no-stop', file],
        ['p n'],
      );
      assert.deepEqual([stopsIn(opening), replies[0], stderr], [[`${file}:${line}`], '-1', '']);
    });
  }
});

test("a crash that was not seen never shows another throw's locals", async () => {
  const code = `${LOOP} try { check(19998 - n); } catch (error) { if (n === 19999) throw error; }`;
  const { opening, replies, stderr } = await new Project({ 'main.mjs': THROWERS + code }).debug(
    ['--no-stop', 'main.mjs'],
    ['p n'],
  );
  assert.deepEqual(stopsIn(opening), ['main.mjs:2']);
  assert.deepEqual(
    [replies[0], stderr],
    opening.includes('were not kept')
      ? ['', '*** n has no value here: the locals of this throw were not kept\n']
      : ['-1', ''],
  );
});

test('a function that throws often still stops at debugger and at a breakpoint', async () => {
  const project = new Project({
    'main.js': `
      function one(n) {
        if (n === 500) debugger;
        throw new Error('one');
      }
      function two(n) {
        throw new Error('two');
      }
      for (let n = 0; n < 900; n++) for (const each of [one, two]) try { each(n); } catch {}`,
  });
  const { stops, replies } = await project.debug(['--no-stop', 'main.js'], ['break 6 if n === 800', 'continue', 'p n']);
  assert.deepEqual([stops, replies[2]], [['main.js:2', 'main.js:6'], '800']);
});
