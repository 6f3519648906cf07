// The CPU time of other projects' tests. SUITES names a JSON file that maps each project's folder to its test command.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { BIN, expect, medians } from './support/measure.mjs';

/** In seconds, of all processes that were waited for. */
function cpuTime(folder, command) {
  const PATH = [join(folder, 'node_modules/.bin'), dirname(process.execPath), process.env.PATH].join(delimiter);
  const script = `${command} >/dev/null 2>&1; echo "status $?"; times`;
  const env = { PATH, HOME: process.env.HOME, TSBUG_BIN: BIN };
  const { stdout } = spawnSync('sh', ['-c', script], { cwd: folder, env, encoding: 'utf8' });
  const ofChildren = stdout.trim().split('\n').at(-1);
  const seconds = [...ofChildren.matchAll(/(\d+)m([\d.]+)s/g)].map(([, minutes, rest]) => minutes * 60 + Number(rest));
  return { seconds: seconds[0] + seconds[1], status: Number(expect(/^status (\d+)/, stdout)) };
}

export default async function ({ quick }) {
  const { SUITES: list } = process.env;
  if (!list) return (console.error('Left out, as SUITES is not set.'), []);
  const rows = [];
  for (const [name, command] of Object.entries(JSON.parse(readFileSync(list, 'utf8')))) {
    const folder = resolve(dirname(list), name);
    const sides = [`node "$TSBUG_BIN" --batch --no-rc -- ${command}`, command].map(
      (line) => () => cpuTime(folder, line),
    );
    // The first round fills the caches.
    await medians(1, sides);
    const [ours, peer] = await medians(quick ? 1 : 3, sides);
    if (ours.status !== 0 || peer.status !== 0)
      throw new Error(`${name} has ended with status ${peer.status}, and under tsbug with ${ours.status}.`);
    const work = `CPU time of the tests of ${basename(folder)}`;
    rows.push({ work, ours: ours.seconds, peer: peer.seconds, peerName: 'a plain run', unit: 's', target: 1.25 });
  }
  return rows;
}
