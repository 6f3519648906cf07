import { statSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, inProject, medians } from './support/measure.mjs';

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** About 2.7 kB and 90 lines. Line 3 runs when `step0` is called. */
const moduleText = (id, exporting) =>
  range(10)
    .map(
      (n) => `${exporting(`step${n}`)}function step${n}(items, limit) {
  const kept = items.filter((item) => item.weight < limit + ${id});
  let total = ${n};
  for (const { weight, count } of kept) {
    if (count > 0) total += weight * count;
  }
  return { name: 'module ${id}', total, kept: kept.map((item) => item.weight) };
}
`,
    )
    .join('\n');

function modules(project, count) {
  const files = range(count).map((id) => [`m${count}/${id}.js`, moduleText(id, (name) => `exports.${name} = `)]);
  const main = `let sum = 0;\nfor (let id = 0; id < ${count}; id++) sum += require('./' + id).step0([], 1).total;\nconsole.log('done');\n`;
  project.write({ ...Object.fromEntries(files), [`m${count}/main.js`]: main });
  return `m${count}/main.js`;
}

function bundle(project, megabytes) {
  const folder = `b${megabytes}`;
  const ids = range(megabytes * 360);
  const imports = ids.map((id) => `import * as m${id} from './${id}';`);
  const main = `${imports.join('\n')}\nfor (const m of [${ids.map((id) => `m${id}`)}]) m.step0([], 1);\n`;
  project.write(Object.fromEntries(ids.map((id) => [`${folder}/${id}.ts`, moduleText(id, () => 'export ')])));
  project.write({ [`${folder}/main.ts`]: main });
  const outfile = join(project.folder, `${folder}.js`);
  buildSync({
    entryPoints: [join(project.folder, folder, 'main.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    sourcemap: true,
  });
  if (statSync(outfile).size < megabytes * 1e6) throw new Error(`The bundle has less than ${megabytes} MB.`);
  return [`${folder}.js`, `${folder}/${ids.length >> 1}.ts`];
}

const DEEP = `function down(depth) {\n  if (depth === 0) debugger;\n  else down(depth - 1);\n}\ndown(Number(process.argv[2]));\n`;
const LOOP = `let sum = 0;\nfor (let i = 0; ; i++) {\n  sum += i;\n  sum %= 1000;\n}\n`;

/** Each sets the work up for a size, and gives tsbug's arguments, its commands, and what they must print. */
const CASES = [
  [
    (size) => `${size} modules, loaded with a breakpoint pending`,
    200,
    (project, size) => [
      [modules(project, size)],
      [`break m${size}/${size - 1}.js:3`, 'continue', 'p limit', 'continue'],
      /^1\n[^]*^done/m,
    ],
  ],
  [
    (size) => `${size} modules, then steps through Node's code`,
    200,
    (project, size) => {
      const lines = [`require('./${modules(project, size)}');`, "require('node:os');", "process.stdout.write('');"];
      project.write({
        [`through${size}.js`]: [...lines, 'setImmediate(() => {', '  globalThis.x = 1;', '});'].join('\n'),
      });
      return [[`through${size}.js`], ['next', 'step', 'step', 'step', 'quit!'], /^=> +5:/m];
    },
  ],
  [
    (size) => `a ${size} MB bundle: break, print and step`,
    1,
    (project, size) => {
      const [file, source] = bundle(project, size);
      return [[file], [`break ${source}:3`, 'continue', 'p limit', 'next', 'where', 'quit!'], /^1\n[^]*^=> +4:/m];
    },
    300,
  ],
  [
    (size) => `${size} breakpoints, set one by one in 200 modules`,
    100,
    (project, size) => {
      const set = range(size).map((n) => `break m200/${n % 200}.js:${3 + 9 * (1 + Math.floor(n / 200))} if limit < 0`);
      const commands = ['break 3', 'continue', ...set, 'continue'];
      return [[modules(project, 200)], commands, new RegExp(`Created breakpoint ${size + 1} [^]*^done`, 'm')];
    },
  ],
  [
    (size) => `a stack ${size} deep: where, up and finish`,
    1000,
    (_project, size) => [
      ['--node-arg=--stack-size=4000', 'deep.js', String(size)],
      ['continue', 'where', `up ${size}`, 'p depth', 'frame 0', 'finish', 'quit!'],
      new RegExp(`^${size}$`, 'm'),
    ],
  ],
  [
    (size) => `${size} steps`,
    1000,
    (_project, size) => [
      ['loop.js'],
      [...Array(size).fill('step'), 'p "program " + process.resourceUsage().maxRSS', 'p i', 'quit!'],
      new RegExp(`^${Math.floor((size - 2) / 3)}$`, 'm'),
    ],
  ],
];

export default function ({ quick }) {
  return inProject({ 'deep.js': DEEP, 'loop.js': LOOP }, async (project) => {
    const rows = [];
    for (const [title, usual, setUp, limit = 150] of CASES) {
      const sides = [usual, usual * 10].map((size) => {
        const [args, commands, printed] = setUp(project, size);
        return () => {
          const { ms, megabytes, output } = project.tsbug(args, commands);
          expect(printed, output);
          return { ms, megabytes, program: (Number(/program (\d+)/.exec(output)?.[1]) * 1024) / 1e6 };
        };
      });
      // The first of three rounds fills the cache, and so is not the median. A quick run has only that one.
      const [small, large] = await medians(quick ? 1 : 3, sides);
      const work = title((usual * 10).toLocaleString('en-US'));
      const growth = (key, unit) => ({ ours: large[key], peer: small[key], peerName: 'a tenth of it', unit });
      rows.push({ work, ...growth('ms', 'ms'), target: 10 });
      rows.push({ work: "the same, the debugger's peak memory", ...growth('megabytes', 'MB'), limit });
      if (large.program)
        rows.push({ work: "the same, the program's peak memory", ...growth('program', 'MB'), target: 1.25 });
    }
    return rows;
  });
}
