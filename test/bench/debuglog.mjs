import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// Short turns, so that both sides meet the same load on the machine.
const LINES = 500;

const program = (rounds) => `
  const { openSync, writeSync } = require('node:fs');
  const { debug } = require(${JSON.stringify(join(import.meta.dirname, '../../dist/debuglog.js'))});
  const fd = openSync('bare.log', 'a');
  const ours = () => { for (let n = 0; n < ${LINES}; n++) debug('Opening', 14, 'sockets'); };
  const peer = () => { for (let n = 0; n < ${LINES}; n++) writeSync(fd, '[00.3] Opening 14 sockets\\n'); };
  const timeOf = (work) => { const began = performance.now(); work(); return (performance.now() - began) * 1e3 / ${LINES}; };
  console.log(JSON.stringify(Array.from({ length: ${rounds} }, () => [timeOf(ours), timeOf(peer)])));
`;

export default async function ({ quick }) {
  const cwd = mkdtempSync(join(tmpdir(), 'tsbug-bench-debuglog-'));
  try {
    const rounds = quick ? 301 : 1001;
    const times = JSON.parse(execFileSync(process.execPath, ['-e', program(rounds)], { cwd }));
    const logged = readFileSync(join(cwd, 'debug.log'), 'utf8').split('] Opening 14 sockets\n').length - 1;
    if (logged !== rounds * LINES) throw new Error(`debug() wrote ${logged} lines of ${rounds * LINES}.`);
    const [ours, peer] = [0, 1].map((side) => times.map((pair) => pair[side]).sort((a, b) => a - b)[rounds >> 1]);
    return [{ work: 'debug() of one line', ours, peer, peerName: 'fs.writeSync', unit: 'µs', target: 1.5 }];
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
