// Installs what is missing and bundles src into dist. It runs on a fresh clone, so it imports no package statically.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = dirname(fileURLToPath(import.meta.url));

// One bundle for each way in, so that each loads a single file of ours.
const entryPoints = readdirSync(join(root, 'src/entries')).map((file) => `src/entries/${file}`);
const only = process.argv.slice(2).filter((argument) => !argument.startsWith('-'));

function install() {
  if (existsSync(join(root, 'node_modules/typescript')) && existsSync(join(root, 'node_modules/esbuild'))) return;
  // A global install from git passes its own settings down, and they would send these packages elsewhere.
  const flags = ['--ignore-scripts', '--include=dev', '--global=false', '--location=project', `--prefix=${root}`];
  execFileSync('npm', ['ci', ...flags], { cwd: root, stdio: ['ignore', 2, 2] });
}

async function bundle() {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: only.length > 0 ? only.map((name) => `src/entries/${name}.ts`) : entryPoints,
    outdir: 'dist',
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'cjs',
    target: 'node20.19',
    supported: { 'dynamic-import': false },
    write: false,
  });
  for (const { path, contents } of outputFiles) {
    // Renamed into place, so that a debugger that starts during a build never reads half a file.
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, contents);
    renameSync(`${path}.${process.pid}`, path);
  }
}

function emitTypes() {
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--declaration', '--emitDeclarationOnly', '--noCheck'], {
    cwd: root,
    stdio: ['ignore', 2, 2],
  });
}

/**
 * To install from git, npm first runs itself in a temporary clone. With --global, that inner run moves the half
 * installed package aside and links the clone in its place, which is then deleted. This puts the package back.
 */
function undoGlobalLink() {
  const { npm_config_global: isGlobal, npm_config_global_prefix: prefix } = process.env;
  if (isGlobal !== 'true' || !prefix || !basename(root).startsWith('git-clone')) return;
  const installed = join(prefix, 'lib/node_modules/tsbug');
  if (!lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink() || realpathSync(installed) !== root) return;
  const aside = readdirSync(dirname(installed))
    .filter((name) => name.startsWith('.tsbug-'))
    .map((name) => join(dirname(installed), name))
    .find((path) => !existsSync(join(path, 'package.json')));
  rmSync(installed);
  if (aside) renameSync(aside, installed);
  else mkdirSync(installed);
  // Dependencies that arrived meanwhile went through the link.
  if (existsSync(join(root, 'node_modules')))
    cpSync(join(root, 'node_modules'), join(installed, 'node_modules'), { recursive: true });
  // The outer run makes this link itself, and refuses to if it is there.
  rmSync(join(prefix, 'bin/tsbug'), { force: true });
}

undoGlobalLink();
install();
await bundle();
if (process.argv.includes('--types')) emitTypes();
