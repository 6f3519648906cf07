// A command that starts many Node processes, none of which stops.
import { BIN, expect, inProject, medians } from './support/measure.mjs';

const COUNT = 20;
const test = (n) => `import assert from 'node:assert';
import { test } from 'node:test';
import { double } from '../lib.mjs';
test('doubles ${n}', () => assert.equal(double(${n}), ${2 * n}));
`;
const TESTS = Object.fromEntries(Array.from({ length: COUNT }, (_, n) => [`test/${n}.test.mjs`, test(n)]));

// The least that a debugger must do to see where an error is thrown, and the least to be reached without a port.
const FLOORS = {
  'debugger.cjs': `if (process.env.NODE_TEST_CONTEXT) {
  const session = new (require('node:inspector').Session)();
  session.connect();
  session.post('Debugger.enable');
  session.post('Debugger.setPauseOnExceptions', { state: 'all' });
}`,
  'thread.cjs': `const { isMainThread, Worker, workerData } = require('node:worker_threads');
if (!isMainThread) {
  require('node:net');
  Atomics.store(workerData, 0, 1);
  Atomics.notify(workerData, 0);
} else if (process.env.NODE_TEST_CONTEXT) {
  const started = new Int32Array(new SharedArrayBuffer(4));
  new Worker(__filename, { execArgv: [], workerData: started }).unref();
  require('./debugger.cjs');
  Atomics.wait(started, 0, 0);
}`,
};

export default function ({ quick }) {
  return inProject({ 'lib.mjs': 'export const double = (n) => 2 * n;\n', ...TESTS, ...FLOORS }, async (project) => {
    const timeOf = (before) => () => {
      const { ms, output } = project.run(process.execPath, [...before, '--test', ...Object.keys(TESTS)]);
      expect(new RegExp(`pass ${COUNT}`), output);
      return ms;
    };
    const sides = [[BIN, '--batch', '--', process.execPath], [], ['-r', './debugger.cjs'], ['-r', './thread.cjs']];
    const [ours, peer, debuggerOn, withThread] = await medians(quick ? 3 : 7, sides.map(timeOf));
    const against = { peer, peerName: 'a plain run', unit: 'ms' };
    return [
      { work: `node --test with ${COUNT} small files`, ours, ...against, target: 1.5 },
      { work: "its floor: no tsbug, and only V8's debugger turned on", ours: debuggerOn, ...against },
      { work: 'its floor: the same, and a thread that does nothing', ours: withThread, ...against },
    ];
  });
}
