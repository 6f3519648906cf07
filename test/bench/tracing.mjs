import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

const ROOT = join(import.meta.dirname, '../..');

/** Each case has a process of its own, so that one does not teach V8 what the next will do. */
const program = (keys, callee, calls, rounds) => `
  const tracing = require('tsbug/tracing');
  const { trace } = tracing;
  const [${keys.map((key) => `${key}Log`)}] = ${JSON.stringify(keys)}.map((key) => require('debug')(key));
  const loops = [
    function ours(count) {
      for (let n = 0; n < count; n++) { ${keys.map((key) => `${callee}('${key}', 'connected');`).join(' ')} }
    },
    function peer(count) {
      for (let n = 0; n < count; n++) { ${keys.map((key) => `${key}Log('connected');`).join(' ')} }
    },
  ];
  const median = (times) => times.sort((a, b) => a - b)[times.length >> 1];
  const times = [[], []];
  for (let round = -3; round < ${rounds}; round++) {
    loops.forEach((loop, side) => {
      const began = performance.now();
      loop(${calls / keys.length});
      if (round >= 0) times[side].push(((performance.now() - began) * 1e6) / ${calls});
    });
  }
  console.log(JSON.stringify(times.map(median)));
`;

const SEVERAL = ['db', 'parse', 'http', 'cache', 'queue'];
const CASES = [
  ['trace with its key off', ['db'], 'trace'],
  ['trace with five keys off', SEVERAL, 'trace'],
  ['trace with five keys off, compiled to CommonJS', SEVERAL, '(0, tracing.trace)'],
];

export default async function ({ quick }) {
  return CASES.map(([work, keys, callee]) => {
    const source = program(keys, callee, 2_000_000, quick ? 7 : 21);
    const env = { ...process.env, TRACE: 'other', DEBUG: 'other' };
    const [ours, peer] = JSON.parse(execFileSync(process.execPath, ['-e', source], { cwd: ROOT, env }));
    return { work, ours, peer, peerName: 'debug, disabled', unit: 'ns', target: 1 };
  });
}
