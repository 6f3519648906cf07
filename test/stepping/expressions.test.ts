// V8 names odd places for code that is no statement, and esbuild maps some code to nothing. Each is a line all the same.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NODE_MAJOR, Project } from '../support/project';

// Line 1 is at offset 0, which V8 also names for an optional chain.
const PRELUDE = `String(1);
function id(x) {
  return x;
}
const no = false, o = { b: String };
`;

/** The code from line 6 on, and the lines that run from there. */
const CASES: Record<string, [code: string, lines: number[]]> = {
  'an arrow that starts with a call': ['const f = () =>\n  id(1) + 1;\nf();', [6, 8, 7, 3]],
  'an arrow whose first call does not run': ['const f = () =>\n  (no && id(1)) || 1;\nf();', [6, 8, 7]],
  'an arrow that ends with a call': ['const f = () =>\n  (no ? id(1) : id(o)).b();\nf();', [6, 8, 7, 3]],
  'an arrow that calls as a compiler calls an import': ['const f = () =>\n  (0, id)(o).b();\nf();', [6, 8, 7, 3]],
  'an arrow that returns an arrow': ['const f = (a) =>\n  (b) =>\n    a + b;\nf(1)(2);', [6, 9, 7, 8]],
  'an arrow that is an optional chain': ['const f = (x) =>\n  x?.b();\nf(null);\nf(o);', [6, 8, 7, 9, 7]],
  'an optional chain that starts with a call': ['const f = () =>\n  id(o)?.b();\nf();', [6, 8, 7, 3]],
  "a loop's test that ends with a call": ['let n = 1;\nwhile (id([n--]).at(0)) {\n  o.b();\n}', [6, 7, 3, 8, 7, 3]],
  'a declaration whose value is in parentheses': ['const a = (id(1), 2);\nconst b = (o.b(), a);', [6, 3, 7]],
  'else if': [
    'if (no) {\n  id(1);\n} else if (o === 1) {\n  id(2);\n} else if (!no) {\n  id(3);\n}',
    [6, 8, 10, 11, 3],
  ],
};

for (const [title, [code, lines]] of Object.entries(CASES)) {
  for (const name of ['main.js', 'main.ts']) {
    test(`${title} is stepped and traced line by line, in ${name}`, async () => {
      const project = new Project({ [name]: `${PRELUDE}${code}\n` });
      const expected = [1, 5, ...lines].map((line) => `${name}:${line}`);
      const traced = (stdout: string) => [...stdout.matchAll(/^Tracing: (\S+)/gm)].map(([, place]) => place);
      const stepped = await project.debug(['--quit', name], Array(expected.length + 1).fill('step'));
      const late = await project.debug(name, ['set linetrace on', 'continue']);
      const early = await project.debug(['--trace', '--no-stop', name], []);
      assert.deepEqual(
        [stepped.stops, [...late.stops, ...traced(late.stdout)], traced(early.stdout)],
        [expected, expected, expected],
      );
    });
  }
}

test('a generic arrow is a line under type stripping', { skip: NODE_MAJOR < 22 }, async () => {
  const project = new Project({
    'start.cjs': "require('./main.cts');",
    'main.cts': 'String(1);\nconst id = <T>(x: T): T => x;\nString(2);',
  });
  const { stops } = await project.debug(['--node-arg=--no-warnings', 'start.cjs'], ['step', 'next', 'next']);
  assert.deepEqual(stops.slice(1), ['main.cts:1', 'main.cts:2', 'main.cts:3']);
});

test('a breakpoint stops on each call of such an arrow, and on else if', async () => {
  const project = new Project({
    'main.ts': `
      const nameOf = (user?: { name: string }) =>
        user?.name;
      const isLong = (text?: string) =>
        (text && text.trim()) || 'none';
      for (const user of [undefined, { name: 'ann' }]) {
        if (user === null) continue;
        else if (user !== null) {
          isLong(nameOf(user));
        }
      }`,
  });
  const { stops } = await project.debug('main.ts', ['break 2; break 4; break 7', ...Array(7).fill('continue')]);
  assert.deepEqual(stops.slice(1).join(' ').replaceAll('main.ts:', ''), '7 2 4 7 2 4');
});
