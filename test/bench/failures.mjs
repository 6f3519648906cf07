import { expect, inProject, medians } from './support/measure.mjs';

const [FILE_COUNT, TESTS_IN_FILE] = [4, 500];

const LIBRARY = `export function parse(text) {
  const parts = text.split(',').map(Number);
  if (parts.some(Number.isNaN)) throw new RangeError('not a number in ' + text);
  return parts;
}
export async function total(text) {
  return (await parse(text)).reduce((sum, part) => sum + part, 0);
}
`;

const BODIES = {
  plain: (n) => `  assert.equal(await total('${n},1'), ${n + 1});`,
  throwing: (n) => `  assert.throws(() => parse('${n},x'), RangeError);`,
};

/** One test in `every` expects a throw. */
function suite(folder, header, every) {
  const test = (n) => `test('case ${n}', async () => {\n${BODIES[n % every === 0 ? 'throwing' : 'plain'](n)}\n});`;
  const text = [
    `import assert from 'node:assert'; import { parse, total } from '../lib.mjs'; ${header}`,
    ...Array.from({ length: TESTS_IN_FILE }, (_, n) => test(n)),
  ].join('\n');
  return Object.fromEntries(Array.from({ length: FILE_COUNT }, (_, file) => [`${folder}/${file}.test.mjs`, text]));
}

const NODE_TEST = "import { test } from 'node:test';";
const FILES = {
  'lib.mjs': LIBRARY,
  ...suite('vitest', "import { test } from 'vitest';", 10),
  ...suite('node', NODE_TEST, 10),
  ...suite('throwing', NODE_TEST, 1),
};

const nodeTest = (folder) => [process.execPath, '--test', ...Object.keys(FILES).filter((name) => name.startsWith(folder))];
const COUNT = FILE_COUNT * TESTS_IN_FILE;

export default function ({ quick }) {
  return inProject(FILES, async (project) => {
    const row = async (work, command) => {
      const side = (options) => () => {
        const { ms, output } = project.tsbug(['--batch', ...options, '--', ...command]);
        expect(new RegExp(`(pass ${COUNT}|${COUNT} passed)`), output);
        return ms;
      };
      const [ours, peer] = await medians(quick ? 3 : 7, [side(['--failures']), side([])]);
      return { work, ours, peer, peerName: 'without it', unit: 'ms', target: 1.15 };
    };
    return [
      await row('--failures, 2,000 passing tests in vitest', ['node_modules/.bin/vitest', 'run', 'vitest/']),
      await row('--failures, the same in node:test', nodeTest('node/')),
      await row('--failures, where every test expects a throw', nodeTest('throwing/')),
    ];
  });
}
