// All that tsbug knows of test runners is the names of their packages, and which clock they time a test by.

export type Clock = 'Date.now' | 'Date#valueOf' | 'performance.now';

interface Runner {
  /** Fits the URL of a script that only a thread of this runner loads. */
  scripts: RegExp;
  /** The clocks by which it checks a time-out besides its timers, each with the files that do so. */
  clocks?: Partial<Record<Clock, RegExp>>;
}

const inPackage = (names: string): RegExp => new RegExp(`/node_modules/(${names})/`);

const VITEST = inPackage('vitest|@vitest/runner');
const MOCHA = inPackage('mocha');
const AVA = inPackage('ava');

export const RUNNERS = {
  jest: { scripts: inPackage('jest-circus|jest-jasmine2|@jest/core') },
  // Its fake timers, in the main package, start from Date.now().
  vitest: { scripts: VITEST, clocks: { 'performance.now': VITEST, 'Date.now': inPackage('@vitest/runner') } },
  mocha: { scripts: MOCHA, clocks: { 'Date#valueOf': MOCHA } },
  ava: { scripts: AVA, clocks: { 'Date.now': AVA } },
  tap: { scripts: inPackage('@tapjs/core') },
  jasmine: { scripts: inPackage('jasmine-core') },
  node: { scripts: /^node:internal\/test_runner\/harness$/ },
} satisfies Record<string, Runner>;

export type RunnerName = keyof typeof RUNNERS;

const ALL = Object.entries(RUNNERS) as [RunnerName, Runner][];

export function runnerOf(url: string): RunnerName | undefined {
  return ALL.find(([, { scripts }]) => scripts.test(url))?.[0];
}

export function clocksOf(name: RunnerName): [Clock, RegExp][] {
  return Object.entries((RUNNERS[name] as Runner).clocks ?? {}) as [Clock, RegExp][];
}
