// One small TypeScript project for each test runner. Its test stops on line 6, and calls `double`.
import { ToolProject } from './support';

const LIBRARY = `interface Unused { name: string }

export function double(n: number): number {
  const twice: number = n * 2;
  return twice;
}
`;

interface Setup {
  header: string;
  define: string;
  /** What the runner prints when both files have passed. */
  passed: RegExp;
  manifest: object;
}

export const SETUPS = {
  vitest: {
    header: "import { test } from 'vitest';",
    define: 'test',
    passed: /Tests +2 passed/,
    manifest: { type: 'module' },
  },
  jest: {
    header: '',
    define: 'test',
    passed: /Tests: +2 passed/,
    manifest: { jest: { transform: { '\\.ts$': '@swc/jest' } } },
  },
  mocha: { header: '', define: 'it', passed: /2 passing/, manifest: { type: 'module', mocha: { spec: '*.test.ts' } } },
  ava: {
    header: "import test from 'ava';",
    define: 'test',
    passed: /2 tests passed/,
    manifest: { type: 'module', ava: { extensions: ['ts'], failWithoutAssertions: false } },
  },
  node: {
    header: "import { test } from 'node:test';",
    define: 'test',
    passed: /pass 2\n/,
    manifest: { type: 'module' },
  },
} satisfies Record<string, Setup>;

export type Runner = keyof typeof SETUPS;

/** With `callsByebug`, the first test stops by itself. */
export function runnerProject(runner: Runner, callsByebug = false) {
  const { header, define, manifest } = SETUPS[runner];
  const file = (stops: boolean) => `import assert from 'node:assert'; ${header}
import { double } from './lib.ts'; ${stops ? "import { byebug } from 'tsbug';" : ''}
type Unused = { name: string };
${define}('doubles', async () => {
  const input: number = 21; ${stops ? 'byebug();' : ''}
  const result: number = double(input);
  await new Promise((resolve) => setTimeout(resolve, 5));
  assert.equal(result, 42);
});
`;
  return new ToolProject({
    'package.json': JSON.stringify(manifest),
    'lib.ts': LIBRARY,
    'a.test.ts': file(callsByebug),
    'b.test.ts': file(false),
  });
}

/** A program whose line 6 is that of the tests. */
export function appProject(callsByebug = false) {
  return new ToolProject({
    'package.json': '{ "type": "module" }',
    'app.ts': `${callsByebug ? "import { byebug } from 'tsbug';" : 'export {};'}
type Unused = { name: string };
const double = (n: number): number => n * 2;

const input: number = 21; ${callsByebug ? 'byebug();' : ''}
const result: number = double(input);
await new Promise((resolve) => setTimeout(resolve, 5));
console.log('result', result);
`,
  });
}
