// A command that starts many Node processes, none of which stops.
import { BIN, expect, inProject, medians } from './support/measure.mjs';

const COUNT = 20;
const test = (n) => `import assert from 'node:assert';
import { test } from 'node:test';
import { double } from '../lib.mjs';
test('doubles ${n}', () => assert.equal(double(${n}), ${2 * n}));
`;
const TESTS = Object.fromEntries(Array.from({ length: COUNT }, (_, n) => [`test/${n}.test.mjs`, test(n)]));

export default function ({ quick }) {
  return inProject({ 'lib.mjs': 'export const double = (n) => 2 * n;\n', ...TESTS }, async (project) => {
    const timeOf = (before) => () => {
      const { ms, output } = project.run(process.execPath, [...before, '--test', ...Object.keys(TESTS)]);
      expect(new RegExp(`pass ${COUNT}`), output);
      return ms;
    };
    const [ours, peer] = await medians(quick ? 3 : 7, [timeOf([BIN, '--batch', '--', process.execPath]), timeOf([])]);
    return [
      { work: `node --test with ${COUNT} small files`, ours, peer, peerName: 'a plain run', unit: 'ms', target: 1.5 },
    ];
  });
}
