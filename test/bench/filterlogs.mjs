import { spawnSync } from 'node:child_process';
import { appendFileSync, closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PEAK_KIB } from './support/measure.mjs';

const BIN = join(import.meta.dirname, '../../bin/tsbug.js');
const LINES_PER_PART = 1000;
const MARKED_LINES = 10;

/** A web server's log, with one line in a hundred inside a part. Returns the number of parts. */
function writeLog(path, bytes) {
  const lines = Array.from({ length: 10 * LINES_PER_PART }, (_, n) => {
    if (n % LINES_PER_PART === 500) return '2026-01-05T09:30:00.000Z DEBUG #DEBUGSTART\n';
    if (n % LINES_PER_PART === 501 + MARKED_LINES) return '2026-01-05T09:30:00.000Z DEBUG #DEBUGEND\n';
    return `2026-01-05T09:30:00.000Z INFO request #${n} GET /api/orders/${(n * 7919) % 100_000} 200 in ${n % 97} ms\n`;
  });
  const block = Buffer.from(lines.join(''));
  const blocks = Math.ceil(bytes / block.length);
  for (let count = 0; count < blocks; count++) appendFileSync(path, block);
  return 10 * blocks;
}

/** Runs a filter into a file, and checks that it printed as many lines as it should. */
function measure(command, args, outputPath, expectedLines) {
  const output = openSync(outputPath, 'w');
  const began = performance.now();
  // sed is at its fastest in the C locale.
  const env = { ...process.env, LC_ALL: 'C', LOC: '' };
  const { status, stderr } = spawnSync(command, args, { stdio: ['ignore', output, 'pipe'], env, encoding: 'utf8' });
  const seconds = (performance.now() - began) / 1000;
  closeSync(output);
  const lines = readFileSync(outputPath, 'latin1').split('\n').length - 1;
  if (status !== 0 || lines !== expectedLines) throw new Error(`${command} printed ${lines} lines. ${stderr}`);
  return { seconds, stderr };
}

function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];
}

export default async function ({ quick }) {
  const folder = mkdtempSync(join(tmpdir(), 'tsbug-bench-filterlogs-'));
  try {
    const [output, peak] = [join(folder, 'output'), join(folder, 'peak.cjs')];
    writeFileSync(peak, `process.on('exit', () => console.error(${PEAK_KIB}));`);
    const largest = quick ? 500 : 1000;
    return [largest, largest / 10].flatMap((megabytes) => {
      const log = join(folder, `${megabytes}.log`);
      const parts = writeLog(log, megabytes * 1e6);
      const [ours, peer] = [[], []];
      for (let run = 0; run < (quick ? 3 : 5); run++) {
        ours.push(measure(process.execPath, ['-r', peak, BIN, 'filterlogs', log], output, parts * (MARKED_LINES + 3)));
        if (megabytes !== largest) continue;
        peer.push(measure('sed', ['-n', '/#DEBUGSTART/,/#DEBUGEND/p', log], output, parts * (MARKED_LINES + 2)));
      }
      const work = `filterlogs on ${megabytes} MB`;
      const peakMegabytes = median(ours.map(({ stderr }) => (Number(stderr) * 1024) / 1e6));
      const memory = { work: `${work}, peak memory`, ours: peakMegabytes, unit: 'MB', limit: 100 };
      if (peer.length === 0) return [memory];
      const time = (runs) => median(runs.map(({ seconds }) => seconds));
      return [{ work, ours: time(ours), peer: time(peer), peerName: 'sed -n', unit: 's', target: 1 / 3 }, memory];
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
