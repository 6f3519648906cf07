// Installs what is missing and bundles src into dist. It runs on a fresh clone, so it imports no package statically.
import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = dirname(fileURLToPath(import.meta.url));

// One bundle for each way in, so that each loads a single file of ours.
const entryPoints = readdirSync(join(root, 'src/entries')).map((file) => `src/entries/${file}`);
const only = process.argv.slice(2).filter((argument) => !argument.startsWith('-'));

function install() {
  if (existsSync(join(root, 'node_modules/typescript')) && existsSync(join(root, 'node_modules/esbuild'))) return;
  // A global install from git passes its own settings down, and they would send these packages elsewhere.
  const flags = ['--ignore-scripts', '--include=dev', '--global=false', '--location=project', `--prefix=${root}`];
  // On Windows, npm is a batch file, which only a shell can start.
  const [npm, args] = process.platform === 'win32' ? [`npm ci "${flags.join('" "')}"`, []] : ['npm', ['ci', ...flags]];
  execFileSync(npm, args, { cwd: root, stdio: ['ignore', 2, 2], shell: args.length === 0 });
}

// These go into the bundles that use them. They are some 60 files, which take longer to find than to run. And the
// parser's JavaScript is an ES module, which Jest cannot require, and for which Node would start a second loader.
const INLINED = /^(cli-highlight|get-tsconfig|highlight\.js|oxc-parser|@jridgewell)\b/;

// Only `tsbug dap` and `tsbug mcp` need these, so no install has to bring them. Their ES modules leave out what is unused.
const OF_SERVERS = /^(@modelcontextprotocol|@vscode|zod)\b/;

const packages = {
  name: 'packages',
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) => {
      if (kind === 'entry-point' || isAbsolute(path) || isBuiltin(path) || OF_SERVERS.test(path)) return undefined;
      if (importer.startsWith(join(root, 'src')) && !INLINED.test(path)) return { external: true };
      return { path: createRequire(importer).resolve(path === 'highlight.js' ? 'highlight.js/lib/core' : path) };
    });
    // The parser's native part is found from the installed package, which is why its version is pinned.
    build.onLoad({ filter: /[\\/]oxc-parser[\\/]/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll(
        'import.meta.url',
        "createRequire(__filename).resolve('oxc-parser')",
      ),
    }));
  },
};

/**
 * Points each name that is imported from a folder's index at the file that has it. Through the index, a small bundle
 * would take in whatever the folder's other files require, such as the parser.
 */
const indexes = {
  name: 'indexes',
  setup(build) {
    const fileWith = (name, folder) => {
      const index = readFileSync(join(folder, 'index.ts'), 'utf8');
      const [, file] = new RegExp(`\\{[^}]*\\b${name.split(' ')[0]}\\b[^}]*\\} from '(.+?)'`).exec(index) ?? [];
      if (!file) throw new Error(`${folder}/index.ts does not export ${name}.`);
      const path = resolve(folder, file);
      return existsSync(`${path}.ts`) ? path : fileWith(name, path);
    };
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const direct = (whole, names, from) => {
        const folder = resolve(dirname(path), from);
        if (!existsSync(join(folder, 'index.ts'))) return whole;
        const values = names
          .split(',')
          .map((name) => name.trim())
          .filter((name) => name !== '' && !name.startsWith('type '));
        return values.map((name) => `import { ${name} } from ${JSON.stringify(fileWith(name, folder))};`).join('');
      };
      return {
        contents: readFileSync(path, 'utf8').replace(/^import \{([^}]*)\} from '(\.[^']*)';/gm, direct),
        loader: 'ts',
      };
    });
  },
};

/** The licences of the packages whose code is in the bundles. */
function licences({ inputs }) {
  const folders = new Set(
    Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const texts = [...folders].map((folder) => {
    const file = readdirSync(resolve(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    return `${basename(folder)}\n\n${readFileSync(resolve(root, folder, file), 'utf8')}`;
  });
  return { path: join(root, 'dist/LICENSES.txt'), contents: texts.join('\n---\n\n') };
}

async function bundle() {
  const { build } = await import('esbuild');
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: only.length > 0 ? only.map((name) => `src/entries/${name}.ts`) : entryPoints,
    outdir: 'dist',
    bundle: true,
    plugins: [indexes, packages],
    metafile: true,
    platform: 'node',
    format: 'cjs',
    target: 'node20.19',
    supported: { 'dynamic-import': false },
    write: false,
  });
  for (const { path, contents } of only.length > 0 ? outputFiles : [...outputFiles, licences(metafile)]) {
    // Renamed into place, so that a debugger that starts during a build never reads half a file.
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, contents);
    // Under such a name, a preload counts as Node's own in the program's coverage.
    const preload = /^(follow|preload)\.js$/.exec(basename(path))?.[1];
    if (preload) appendFileSync(`${path}.${process.pid}`, `//# sourceURL=node:tsbug/${preload}\n`);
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
