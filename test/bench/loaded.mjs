// Commands whose cost must follow the code that runs: each in a project of 20 modules and of 200, of which one is called.
import { expect, inProject, medians, TSBUG } from './support/measure.mjs';

const [FEW, MANY] = [20, 200];
const PROMPT = /\(byebug\) $/;

const functionText = (name) => `export function ${name}(list: number[]): number {
  let sum = list.map((item) => item * 2).length;
  if (sum > 3) {
    sum *= 2;
  }
  return sum;
}
`;
const asyncText = (name) => `export async function ${name}(list: number[]): Promise<number> {
  const sum = await Promise.resolve(list.length);
  return sum;
}
`;

const MAIN = `import { createServer } from 'node:http';
import { f0_0 } from './lib/index';
const server = createServer((request, response) => {
  response.end('hi');
});
server.listen(0, '127.0.0.1', async () => {
  let size = f0_0([1]);
  size += f0_0([2]);
  const reply = await fetch(\`http://127.0.0.1:\${(server.address() as { port: number }).port}\`);
  console.log(size, await reply.text());
  server.close();
});
`;

function filesFor(count) {
  const names = Array.from({ length: count }, (_, index) => `m${index}`);
  const module = (index) =>
    Array.from({ length: 10 }, (_, at) => (at < 8 ? functionText : asyncText)(`f${index}_${at}`)).join('');
  return {
    ...Object.fromEntries(names.map((name, index) => [`lib/${name}.ts`, module(index)])),
    'lib/index.ts': names.map((name) => `export * from './${name}';\n`).join(''),
    'main.ts': MAIN,
  };
}

/** From a stop at `line`: the time of the commands, until the prompt is back at the line `to`. */
const COMMANDS = [
  ['record on, and a next over a call', 7, 'record on; next', 8],
  ['watch, and a continue to the change', 8, 'watch size; continue', 9],
  ['next off the end of a request handler', 4, 'next', 10],
  ['step into fetch', 9, 'step', 4],
];

function timeOf(project, [, line, commands, to]) {
  const args = [...TSBUG.args, '--no-stop', '-e', `tbreak main.ts:${line}`, 'main.ts'];
  return project.onTerminal(args, TSBUG.farewell, async ({ waitFor, send }) => {
    await waitFor(PROMPT);
    const began = performance.now();
    const text = await send(commands, /=> +\d+:[^]*\(byebug\) $/);
    const took = performance.now() - began;
    expect(new RegExp(`=> +${to}:`), text);
    return took;
  });
}

export default function ({ quick }) {
  return inProject(filesFor(FEW), (few) =>
    inProject(filesFor(MANY), async (many) => {
      // This fills the caches.
      for (const project of [few, many]) project.tsbug(['--no-stop', 'main.ts']);
      const rows = [];
      for (const command of COMMANDS) {
        const launch = () => many.run(process.execPath, ['-e', '']).ms;
        const [ours, peer, node] = await medians(quick ? 1 : 5, [
          () => timeOf(many, command),
          () => timeOf(few, command),
          launch,
        ]);
        rows.push({
          work: `${command[0]}, with ${MANY} modules`,
          ours,
          peer,
          peerName: `with ${FEW}`,
          unit: 'ms',
          target: 2,
        });
        if (command[2] === 'next')
          rows.push({ work: 'the same', ours, peer: node, peerName: 'a launch of Node', unit: 'ms', target: 5 });
      }
      return rows;
    }),
  );
}
