// tsx cannot emit decorator metadata. For a project that asks for it, the project's own compiler makes the code, and
// tsx only finds the files.
import { existsSync, realpathSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundlePath } from '../support/bundles';
import { codeOf } from '../support/errors';
import { type Build, TYPESCRIPT_FILE } from './build';
import { type Tsconfig, tsconfigWithMetadata } from './tsconfig';
import { buildWithTypeScript } from './typescript';

export interface Request {
  /** The entry file, and then the files that are loaded before it. */
  files: [string, ...string[]];
  tsconfig?: string;
  /** Makes an empty folder that lasts as long as the program. */
  newFolder: () => string;
  warn: (text: string) => void;
}

export interface Prepared {
  /** Set if tsx would not find it by itself. */
  tsconfig?: string;
  /** Node's flags, to come after those of tsx. */
  flags: string[];
}

export function prepare({ files, tsconfig: named, newFolder, warn }: Request): Prepared | undefined {
  const entry = realpathSync(files[0]);
  const tsconfig = tsconfigWithMetadata(entry, named, warn);
  if (!tsconfig) return undefined;
  const typescript = installed('typescript/package.json', tsconfig.path, entry);
  const swc = installed('@swc/core', tsconfig.path, entry);
  const roots = files
    .filter((file) => TYPESCRIPT_FILE.test(file) && existsSync(file))
    .map((file) => realpathSync(file));
  let build: Build;
  if (typescript) build = buildWithTypeScript(typescript, tsconfig, roots, newFolder());
  else if (swc) build = { folder: newFolder(), swc: { path: swc, options: swcOptions(tsconfig) }, errors: {} };
  else {
    warn(`${tsconfig.path} sets emitDecoratorMetadata, but none is emitted: install typescript or @swc/core there.`);
    return undefined;
  }
  return {
    tsconfig: tsconfig.path === resolve('tsconfig.json') ? undefined : tsconfig.path,
    flags: writeStarters(build),
  };
}

function installed(name: string, ...from: string[]): string | undefined {
  for (const file of from) {
    try {
      return createRequire(file).resolve(name);
    } catch (error) {
      if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  return undefined;
}

/** SWC does not read a tsconfig. Where the project has a .swcrc, that has the say. */
function swcOptions({ path, config: { compilerOptions: options = {} } }: Tsconfig): object {
  const cwd = dirname(path);
  const transform = { legacyDecorator: true, decoratorMetadata: true };
  if (existsSync(join(cwd, '.swcrc'))) return { cwd, jsc: { transform } };
  const { useDefineForClassFields = false, verbatimModuleSyntax = false, jsx = '', jsxImportSource } = options;
  const react = jsx.startsWith('react-jsx') ? { runtime: 'automatic', importSource: jsxImportSource } : {};
  return {
    cwd,
    jsc: { target: 'es2022', transform: { ...transform, useDefineForClassFields, verbatimModuleSyntax, react } },
  };
}

/** Flags reach the program's workers and forks, whatever environment those are given. */
function writeStarters(build: Build): string[] {
  const [forRequire, forImport] = [join(build.folder, 'require.cjs'), join(build.folder, 'import.cjs')];
  const call = (name: string): string =>
    `require(${JSON.stringify(bundlePath('metadata-hooks'))}).${name}(${JSON.stringify(build)});\n`;
  writeFileSync(forRequire, call('hookRequire'));
  // In a worker, tsx has only now put in its own hook for `require`.
  writeFileSync(forImport, call('hookRequire') + call('hookImport'));
  return ['--require', forRequire, '--import', pathToFileURL(forImport).href];
}
