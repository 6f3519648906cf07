// tsbug's tarball under the package managers that do not lay packages out as npm does.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { Project } from '../support/project';
import { INSTALLED, TOOLS } from './support';

const FILES = {
  'a.cjs':
    "const ms = require('ms');\nconst time = ms('2s');\nif (process.env.TSBUG_COMMANDS) require('tsbug').byebug();\nconsole.log(time);\n",
  'b.ts': "import ms from 'ms';\nconst time: number = ms('2s');\n\nconsole.log(time);\n",
};
const npm = (...args: string[]) => execFileSync('npm', args, { encoding: 'utf8', stdio: 'pipe' }).trim();
const registry = npm('config', 'get', 'registry');

/** Outside the tools' folder, so that it finds only what its manager has installed. */
async function installedBy(manager: string) {
  const project = new Project(FILES);
  const tarball = npm('pack', INSTALLED, '--ignore-scripts', '--pack-destination', project.folder);
  project.write('package.json', JSON.stringify({ dependencies: { ms: '2.1.3', tsbug: `file:./${tarball}` } }));
  const env = {
    PATH: `${join(TOOLS, 'node_modules/.bin')}:${project.env().PATH}`,
    NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
    YARN_ENABLE_TELEMETRY: '0',
    YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
  };
  const run = async (line: string, more = {}) =>
    project.transcript(await project.run('sh', ['-c', line], { env: { ...env, ...more } }));
  const { status, stdout, stderr } = await run(
    manager === 'yarn' ? 'yarn' : `pnpm install --ignore-scripts --registry ${registry}`,
  );
  assert.equal(status, 0, stdout + stderr);
  return run;
}

const WAYS = {
  yarn: ['yarn tsbug', 'yarn node'],
  pnpm: ['node_modules/.bin/tsbug', 'node', 'node --preserve-symlinks'],
};

describe('installed by', { concurrency: 2 }, () => {
  for (const [manager, [tsbug, ...nodes]] of Object.entries(WAYS)) {
    it(manager, async () => {
      const run = await installedBy(manager);
      const check = ({ stops, stdout, stderr }: Awaited<ReturnType<typeof run>>, file: string) => {
        assert.deepEqual([stops, stderr], [[`${file}:4`], '']);
        assert.match(stdout, /^2001$[^]*^2000$/m);
      };
      check(await run(`${tsbug} --batch --no-stop -e 'break b.ts:4; p time + 1' b.ts`), 'b.ts');
      for (const node of nodes) {
        check(
          await run(`${tsbug} --batch -e 'break a.cjs:4; p time + 1' -- ${node.replace('yarn ', '')} a.cjs`),
          'a.cjs',
        );
        check(await run(`${node} a.cjs`, { TSBUG_COMMANDS: 'p time + 1; continue' }), 'a.cjs');
      }
    });
  }
});
