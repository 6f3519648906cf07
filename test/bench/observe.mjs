import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const BIN = join(import.meta.dirname, '../../bin/tsbug.js');
const LINES_PER_PASS = 5;

// It times itself, so that no start-up counts. Each pass runs five lines, one of them in another function.
const PROGRAM = `function price(item, count) {
  return item.cost * count;
}
function work(passes, order) {
  let total = 0, untouched = 0;
  const began = performance.now();
  for (let i = 0; i < passes; i++) {
    const item = order.items[i % 3];
    total += price(item, i);
    order.count = i;
  }
  console.error('microseconds', (performance.now() - began) * 1000, total, untouched);
}
const items = ['tea', 'jam', 'rye'].map((name, index) => ({ name, cost: index + 1 }));
work(Number(process.argv[2]), { id: 7, count: 0, items });
`;

function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];
}

/** Microseconds for each pass, with the commands typed at a stop before the loop. */
function measure(folder, commands, passes, expected, startUp = '') {
  writeFileSync(join(folder, '.byebugrc'), startUp);
  const path = join(folder, 'output');
  const output = openSync(path, 'w');
  const input = ['continue 6', ...commands, 'continue', ''].join('\n');
  const args = [BIN, '--quit', 'program.cjs', String(passes)];
  const { stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    env: { ...process.env, HOME: folder },
    input,
    stdio: ['pipe', output, 'pipe'],
  });
  closeSync(output);
  const time = /^microseconds ([\d.]+)/.exec(stderr)?.[1];
  if (!time || !expected.test(readFileSync(path, 'utf8'))) throw new Error(`${commands.join('; ')} failed: ${stderr}`);
  return Number(time) / passes;
}

export default async function ({ quick }) {
  const folder = mkdtempSync(join(tmpdir(), 'tsbug-bench-observe-'));
  try {
    writeFileSync(join(folder, 'program.cjs'), PROGRAM);
    const passes = quick ? 1000 : 4000;
    const cases = {
      trace: [['set linetrace on'], passes, /Tracing: \S+:10 /, 'set nocheckpoints'],
      local: [['watch untouched'], passes, /Watchpoint 1 on untouched is deleted/],
      property: [['watch order.id'], passes, /is still watched/],
      record: [['record on', 'continue 12', 'record'], passes, /record is on, and has \d{4}/],
      log: [['log 10 total'], passes, /program\.cjs:10: \d+/],
      never: [[], 1e8, /continue/],
      off: [
        ['record on', 'watch untouched', 'log 10 total', 'record off', 'unwatch', 'delete 1'],
        1e8,
        /record is off/,
      ],
    };
    const times = Object.fromEntries(Object.keys(cases).map((name) => [name, []]));
    for (let run = 0; run < (quick ? 3 : 5); run++)
      for (const [name, args] of Object.entries(cases)) times[name].push(measure(folder, ...args));
    const perLine = (name) => median(times[name]) / LINES_PER_PASS;
    const against = { peer: perLine('trace'), peerName: 'a line traced with no checkpoints', unit: 'µs', target: 3 };
    return [
      { work: 'a line under watch, of a local', ours: perLine('local'), ...against },
      { work: 'a line under watch, of a property', ours: perLine('property'), ...against },
      { work: 'a line under record', ours: perLine('record'), ...against },
      { work: 'a hit of log', ours: median(times.log), ...against },
      {
        work: 'a line after watch, record and log were turned off',
        ours: perLine('off') * 1000,
        peer: perLine('never') * 1000,
        peerName: 'never turned on',
        unit: 'ns',
        target: 1.2,
      },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
