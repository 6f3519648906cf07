// Runs the named benchmarks of this folder, or all of them, and prints one table. Each file's default export gives rows:
// `{ work, ours, unit }`, with `peer`, `peerName` and a `target` for the ratio, or with a `limit` for `ours` itself.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { parseArgs } from 'node:util';

const FIRST = ['prompt', 'probes', 'programs', 'scale'];
const files = readdirSync(import.meta.dirname).filter((file) => file.endsWith('.mjs') && file !== 'run.mjs');
const known = [...new Set([...FIRST, ...files.map((file) => file.slice(0, -'.mjs'.length)).sort()])];

function refuse(message) {
  console.error(`${message}\nUsage: npm run bench -- [--quick] [${known.join(' | ')}]...`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({ options: { quick: { type: 'boolean', default: false } }, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 6 });

function cellsOf({ work, ours, unit, peer, peerName, target, limit }) {
  const amount = (value) => `${figure(value)} ${unit}`;
  const ratio = peer === undefined ? undefined : ours / peer;
  const [measured, most] = limit === undefined ? [ratio, target] : [ours, limit];
  const verdict = measured === undefined ? 'not compared' : measured <= most ? 'met' : '**missed**';
  return [
    work,
    amount(ours),
    peerName === undefined ? '' : `${peerName}: ${peer === undefined ? 'not installed' : amount(peer)}`,
    ratio === undefined ? '' : figure(ratio),
    most === undefined ? '' : limit === undefined ? figure(most) : amount(most),
    most === undefined ? '' : verdict,
  ];
}

const { values, positionals } = readArguments();
const unknown = positionals.find((name) => !known.includes(name));
if (unknown !== undefined) refuse(`There is no benchmark named ${unknown}.`);

const table = [['Work', 'tsbug', 'Compared with', 'Ratio', 'At most', 'Result'], Array(6).fill('---')];
for (const name of positionals.length > 0 ? positionals : known) {
  console.error(`Running ${name}`);
  try {
    const { default: benchmark } = await import(`./${name}.mjs`);
    table.push(...(await benchmark(values)).map(cellsOf));
  } catch (error) {
    console.error(error);
    table.push([name, '', '', '', '', '**failed to run**']);
    process.exitCode = 1;
  }
}
const machine = `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GB`;
console.log(
  `Medians${values.quick ? ' of a quick run' : ''} on ${machine}, ${type()}, Node ${process.versions.node}.\n`,
);
for (const cells of table) console.log(`| ${cells.join(' | ')} |`);
