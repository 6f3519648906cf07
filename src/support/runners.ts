// What tsbug knows of test runners: the names of their packages, which clock they time a test by, and where they record
// a failure.
import { withSlashes } from './platform/paths';

export type Clock = 'Date.now' | 'Date#valueOf' | 'performance.now';

/** A place in a runner's code that is passed when a test fails. */
export interface FailureSite {
  script: RegExp;
  /** Fits the code there, from the start of a statement on. */
  code: RegExp;
  /** The two expressions that the agent's reader for that runner is given. `$1` and `$2` are groups of `code`. */
  gives: string;
  /** How many lines below the match the statement is. */
  below?: number;
}

interface Runner {
  /** Fits the URL of a script that only a thread of this runner loads. */
  scripts: RegExp;
  /** The clocks by which it checks a time-out besides its timers, each with the files that do so. */
  clocks?: Partial<Record<Clock, RegExp>>;
  failures?: FailureSite[];
}

const inPackage = (names: string): RegExp => new RegExp(`/node_modules/(${names})/`);

const VITEST = inPackage('vitest|@vitest/runner');
const MOCHA = inPackage('mocha');
const AVA = inPackage('ava');

const VITEST_RUN = /\/node_modules\/(vitest\/dist\/chunks\/run\.[^/]*|@vitest\/runner\/dist\/(index|chunk-[^/]*)\.js)$/;
const VITEST_EXPECT = /\/node_modules\/(vitest\/dist\/chunks\/index\.[^/]*|@vitest\/expect\/dist\/index\.js)$/;
const CIRCUS = /\/node_modules\/jest-circus\/build\/(jestAdapterInit|eventHandler)\.js$/;
const JEST_RUNNER = /\/node_modules\/jest-runner\/build\/(index|testWorker|runTest)\.js$/;

export const RUNNERS = {
  jest: {
    scripts: inPackage('jest-circus|jest-jasmine2|@jest/core'),
    failures: [
      { script: CIRCUS, code: /case '(test_fn_failure|hook_failure|error)':/, below: 1, gives: 'event, state' },
      // A file that throws as it loads.
      { script: JEST_RUNNER, code: /\/\/ Access (all )?stacks? before uninstalling/, below: 1, gives: 'path, error' },
    ],
  },
  vitest: {
    scripts: VITEST,
    // Its fake timers, in the main package, start from Date.now().
    clocks: { 'performance.now': VITEST, 'Date.now': inPackage('@vitest/runner') },
    failures: [
      { script: VITEST_RUN, code: /failTask\((\w+)\.result, (\w+)/, gives: '$1, $2' },
      // A file that throws as it loads.
      {
        script: VITEST_RUN,
        code: /^\s*file\.result = \{/,
        gives: "typeof e === 'undefined' ? null : file, typeof e !== 'undefined' && e",
      },
      // expect.soft
      { script: VITEST_EXPECT, code: /function handleTestError\((\w+), (\w+)\)/, below: 1, gives: '$1, $2' },
    ],
  },
  mocha: {
    scripts: MOCHA,
    clocks: { 'Date#valueOf': MOCHA },
    failures: [
      {
        script: /\/node_modules\/mocha\/lib\/runner\.[cm]?js$/,
        code: /(?:\.fail = function ?|^ +fail)\((\w+), (\w+)/,
        below: 1,
        gives: '$1, $2',
      },
    ],
  },
  ava: {
    scripts: AVA,
    clocks: { 'Date.now': AVA },
    failures: [
      { script: /\/node_modules\/ava\/lib\/test\.js$/, code: /await this\.runTeardowns\(/, gives: 'this, null' },
    ],
  },
  tap: { scripts: inPackage('@tapjs/core') },
  jasmine: { scripts: inPackage('jasmine-core') },
  node: {
    scripts: /^node:internal\/test_runner\/harness$/,
    failures: [
      { script: /^node:internal\/test_runner\/test$/, code: /^ {2}fail\((\w+)\) \{/, below: 1, gives: 'this, $1' },
    ],
  },
} satisfies Record<string, Runner>;

export type RunnerName = keyof typeof RUNNERS;

const ALL = Object.entries(RUNNERS) as [RunnerName, Runner][];

export function runnerOf(url: string): RunnerName | undefined {
  return ALL.find(([, { scripts }]) => scripts.test(withSlashes(url)))?.[0];
}

export function clocksOf(name: RunnerName): [Clock, RegExp][] {
  return Object.entries((RUNNERS[name] as Runner).clocks ?? {}) as [Clock, RegExp][];
}

export function failureSitesIn(url: string): [RunnerName, FailureSite][] {
  return ALL.flatMap(([name, { failures = [] }]) =>
    failures
      .filter(({ script }) => script.test(withSlashes(url)))
      .map((site): [RunnerName, FailureSite] => [name, site]),
  );
}
