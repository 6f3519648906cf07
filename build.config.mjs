// Installs what is missing and bundles src into dist. It runs on a fresh clone, so it imports no package statically.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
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

install();
await bundle();
if (process.argv.includes('--types')) emitTypes();
