// Runs Windows' Node on a copy of this checkout, under Wine. So the same tests run on Windows itself.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, openSync, readdirSync, readFileSync, readSync, rmSync, watch } from 'node:fs';
import { join } from 'node:path';
import { serveConsoles } from './consoles.mjs';
import { NODE, Prefix, ROOT } from './prefix.mjs';

// The copy is on drive C. On drive Z, where Wine shows this system's files, a path such as /tmp would work by accident.
const COPIED = ['bin', 'dist', 'fixtures', 'src', 'test', 'build.config.mjs', 'package.json', 'tsconfig.json'];
const PASSED_ON = /^(TSBUG_|FORCE_COLOR$)/;

/** Resolves to the exit status. Paths among `args` are from the root of the checkout. */
export async function runUnderWine(args, { checksBuild }) {
  const prefix = new Prefix();
  prefix.prepare();
  for (const name of COPIED) {
    rmSync(join(prefix.work, name), { recursive: true, force: true });
    cpSync(join(ROOT, name), join(prefix.work, name), { recursive: true });
  }
  const consoles = await serveConsoles(prefix);
  const settings = Object.entries(process.env).filter(([name]) => PASSED_ON.test(name));
  const env = {
    ...Object.fromEntries(settings),
    ...prefix.env,
    TSBUG_TEST_WINE: '1',
    TSBUG_TEST_CONSOLES: consoles.address,
  };
  const log = relayedFile(join(prefix.folder, 'output.log'));
  const node = async (...words) => {
    const child = spawn('wine', [NODE, ...words], { cwd: prefix.work, env, stdio: ['ignore', log.fd, log.fd] });
    return (await once(child, 'exit'))[0] ?? 1;
  };
  const stop = () => prefix.stop();
  process.on('SIGINT', stop).on('SIGTERM', stop);
  try {
    if (checksBuild) await checkBuild(node, join(prefix.work, 'dist'));
    return await node(...args);
  } finally {
    stop();
    consoles.close();
    log.close();
  }
}

/** A build on Windows must give the bundles that this system gives. */
async function checkBuild(node, folder) {
  rmSync(folder, { recursive: true });
  if ((await node('build.config.mjs')) !== 0) throw new Error('The build failed under Wine.');
  const isSame = (name) => readFileSync(join(folder, name)).equals(readFileSync(join(ROOT, 'dist', name)));
  const differing = readdirSync(folder).filter((name) => !isSame(name));
  if (differing.length > 0) throw new Error(`Under Wine, the build gives other files: ${differing.join(', ')}.`);
}

/** Under Wine, Node cannot write to a pipe of this system's. It writes to a file, which is shown as it grows. */
function relayedFile(path) {
  rmSync(path, { force: true });
  const [fd, reading] = [openSync(path, 'a'), openSync(path, 'r')];
  const relay = () => {
    for (let bytes, count; (count = readSync(reading, (bytes = Buffer.alloc(65_536)))) > 0;)
      process.stdout.write(bytes.subarray(0, count));
  };
  const watcher = watch(path, relay);
  const close = () => {
    watcher.close();
    relay();
    [fd, reading].forEach((each) => closeSync(each));
  };
  return { fd, close };
}
