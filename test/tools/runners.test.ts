// The newest test runners, in each of their pools and with each kind of coverage.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { stopsIn } from '../support/project';
import { type Runner, runnerProject, SETUPS } from './runner-projects';

// A test's own work must fit into this, also on a busy machine. ava counts its start too.
const TIMEOUT = Number(process.env.TSBUG_TEST_TIMEOUT_MS ?? 5000);
const LINGER = `void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${TIMEOUT + 200})`;

const vitest = `vitest run --testTimeout=${TIMEOUT}`;
const jest = `jest --no-cache --testTimeout=${TIMEOUT}`;
const mocha = `mocha --timeout ${TIMEOUT}`;
const ava = `ava --timeout=${TIMEOUT}ms`;
const node = `node --test --test-timeout=${TIMEOUT}`;

const RUNS: [Runner, string][] = [
  ['vitest', `${vitest} --pool=forks --coverage --coverage.provider=v8`],
  ['vitest', `${vitest} --pool=threads --coverage --coverage.provider=istanbul`],
  ['vitest', `${vitest} --pool=vmThreads`],
  ['vitest', `${vitest} --pool=vmForks`],
  ['vitest', `${vitest} --no-isolate --maxWorkers=1`],
  ['vitest', `${vitest} --inspect-brk=127.0.0.1:0 --no-file-parallelism`],
  ['mocha', `${mocha} --inspect-brk=127.0.0.1:0`],
  ['jest', `${jest} --runInBand --coverage --coverageProvider=v8`],
  ['jest', `${jest} --maxWorkers=2 --coverage`],
  ['jest', `${jest} --maxWorkers=2 --workerThreads`],
  ['mocha', `c8 ${mocha}`],
  ['mocha', `${mocha} --parallel --jobs 2 --require tsx`],
  ['ava', ava],
  ['ava', `c8 ${ava} --no-worker-threads`],
  ['node', `${node} --experimental-test-coverage`],
  ['node', `${node} --test-isolation=none`],
];

describe('a stop shows source lines and names, and its time fails no test', { concurrency: 2 }, () => {
  for (const [runner, command] of RUNS) {
    test(command, async () => {
      const commands = ['break a.test.ts:6', `p ${LINGER}`, 'p double(input)', 'step', 'next', 'p twice', 'continue'];
      const options = commands.flatMap((each) => ['-e', each]);
      const { stdout, stderr, status } = await runnerProject(runner).tsbug([
        '--batch',
        ...options,
        '--',
        ...command.split(' '),
      ]);
      const output = stripVTControlCharacters(stdout + stderr);
      const stops = stopsIn(output).map((stop) => stop.replace(/.*\//, ''));
      assert.deepEqual(stops, ['a.test.ts:6', 'lib.ts:4', 'lib.ts:5'], output);
      assert.equal(output.match(/^42$/gm)?.length, 2, output);
      const isMeasuredByV8 = /v8|c8|test-coverage/.test(command);
      assert.deepEqual(
        output.match(/\*\*\* [^:]*/g),
        isMeasuredByV8 ? ['*** keepvars cannot be applied'] : null,
        output,
      );
      assert.match(output, SETUPS[runner].passed);
      assert.equal(status, 0, output);
    });
  }
});

describe('a bare byebug() shows source lines and names', { concurrency: 2 }, () => {
  const BARE: [Runner, string][] = [
    ...['forks', 'threads', 'vmThreads', 'vmForks'].map((pool): [Runner, string] => [
      'vitest',
      `vitest run --pool=${pool}`,
    ]),
    ['jest', 'jest --maxWorkers=2 --no-cache'],
    ['mocha', 'mocha'],
    ['ava', 'ava'],
    ['node', 'node --test --test-reporter=spec'],
  ];
  for (const [runner, command] of BARE) {
    test(command, async () => {
      const env = { TSBUG_COMMANDS: 'p double(input); step; next; p twice; continue' };
      const { stdout, stderr, status } = await runnerProject(runner, true).run('sh', ['-c', command], { env });
      const output = stripVTControlCharacters(stdout + stderr);
      assert.deepEqual(
        output.match(/=> +\d+:.*/g),
        [
          '=> 6:   const result: number = double(input);',
          '=> 4:   const twice: number = n * 2;',
          '=> 5:   return twice;',
        ],
        output,
      );
      assert.equal(output.match(/^42$/gm)?.length, 2, output);
      assert.match(output, SETUPS[runner].passed);
      assert.equal(status, 0, output);
    });
  }
});
