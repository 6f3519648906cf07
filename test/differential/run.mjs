// Runs a project's tests plain and under tsbug, and compares the outcome of each. docs/transparency.md describes it.
import { mkdtempSync, realpathSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { compare } from './compare.mjs';
import { Suite, WrongCall } from './suite.mjs';

const USAGE = `Usage: npm run differential -- [options] FOLDER COMMAND [ARGS...]

  --log 'FILE:LINE EXPR'  Run once more, with this logpoint. It must be hit.
  --reruns N              After a difference, make up to N more plain runs, to find flaky tests (default 2).
  --keep FOLDER           Keep the output of each run here, and use the plain runs that are there already.`;

const OPTIONS = {
  log: { type: 'string' },
  reruns: { type: 'string', default: '2' },
  keep: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
};
// npm runs a script in the package's folder, and paths are meant from where it was called.
const CALLED_IN = process.env.npm_lifecycle_event === 'differential' ? process.env.INIT_CWD : process.cwd();

try {
  process.exitCode = main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof WrongCall) && !error.code?.startsWith('ERR_PARSE_ARGS')) throw error;
  console.error(error.message);
  process.exitCode = 2;
}

function main(args) {
  const { tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const firstWord = tokens.find(({ kind }) => kind === 'positional')?.index ?? args.length;
  const { values } = parseArgs({ args: args.slice(0, firstWord), options: OPTIONS });
  if (values.help) return (console.log(USAGE), 0);
  const [given, ...rest] = args.slice(firstWord);
  const words = rest[0] === '--' ? rest.slice(1) : rest;
  if (words.length === 0) throw new WrongCall(USAGE);
  if (!/^\d+$/.test(values.reruns)) throw new WrongCall(`--reruns takes a whole number, not "${values.reruns}".`);
  const folder = existing(resolve(CALLED_IN, given), 'folder');
  const log = values.log === undefined ? undefined : logpointOf(values.log, folder);
  const command = words.length === 1 && /\s/.test(words[0]) ? ['sh', '-c', words[0]] : words;
  const keptIn = values.keep ? resolve(CALLED_IN, values.keep) : mkdtempSync(join(tmpdir(), 'tsbug-differential-'));
  return agrees(new Suite(folder, command, keptIn), log, Number(values.reruns)) ? 0 : 1;
}

function existing(path, kind) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!(kind === 'folder' ? stats?.isDirectory() : stats?.isFile())) throw new WrongCall(`${path} is not a ${kind}.`);
  return realpathSync(path);
}

function logpointOf(text, folder) {
  const [, file, line, expression] = /^(.+?):(\d+) +(\S.*)$/.exec(text) ?? [];
  if (!expression) throw new WrongCall(`--log takes 'FILE:LINE EXPR', not "${text}".`);
  return { path: existing(resolve(folder, file), 'file'), line, expression };
}

function agrees(suite, log, reruns) {
  console.log(`The output of each run is kept in ${suite.records}.`);
  const plainRuns = suite.keptPlainRuns();
  for (const run of plainRuns) describe('plain, from before', run);
  const runPlain = () => plainRuns.push(describe('plain', suite.plain(plainRuns.length + 1)));
  if (plainRuns.length === 0) runPlain();
  if (plainRuns.every(({ outcomes }) => outcomes.size === 0))
    throw new WrongCall(
      'The plain run named no test. Have the runner print TAP, a line for each test, or jest --json.',
    );

  let faults = 0;
  for (const logpoint of log ? [undefined, log] : [undefined]) {
    const run = describe(logpoint ? 'under tsbug, with the log' : 'under tsbug', suite.debugged(logpoint));
    for (let left = reruns; left > 0 && compare(plainRuns, run).differing.length > 0; left--) runPlain();
    const { differing, flaky } = compare(plainRuns, run);
    for (const row of flaky) console.log(`  flaky: ${rowText(row)}`);
    for (const row of differing) console.log(`  DIFFERS: ${rowText(row)}`);
    for (const notice of run.notices) console.log(`  ${notice}`);
    if (logpoint) console.log(run.hits > 0 ? `  The log was hit ${run.hits} times.` : '  THE LOG WAS NEVER HIT.');
    faults += differing.length + run.notices.filter((notice) => notice.includes('Internal error')).length;
    if (logpoint && run.hits === 0) faults++;
  }
  console.log(faults === 0 ? `All ${plainRuns[0].outcomes.size} tests agree.` : 'The runs do not agree.');
  return faults === 0;
}

function describe(name, run) {
  const count = (wanted) => `${[...run.outcomes.values()].filter((outcome) => outcome === wanted).length} ${wanted}`;
  console.log(
    `${name}: ${['passed', 'failed', 'skipped'].map(count).join(', ')}; status ${run.status}; ${run.seconds} s`,
  );
  return run;
}

function rowText({ name, plain, debugged }) {
  return `${name}: plain ${plain.join(', ')}; under tsbug ${debugged}`;
}
