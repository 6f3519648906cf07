// Runs the project's tsc. Its command line is all that TypeScript 5, 6 and 7 have in common, and only a compiler that
// sees the whole program can tell an imported class from an interface, an enum or an alias.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, resolve } from 'node:path';
import { UserError } from '../support/errors';
import { comparable, withSlashes } from '../support/platform/paths';
import { type Build, isModuleFolder, outputOf, outputRoot, TYPESCRIPT_FILE } from './build';
import type { Tsconfig } from './tsconfig';

const SYNTAX_ERROR = /^(.+\.[cm]?tsx?)\((\d+),(\d+)\): error TS\d+: (.*)$/;
const NEVER_EMITTED = /\.d\.([^/]+\.)?[cm]?ts$|\/node_modules\//;

// Whatever the project builds, only JavaScript with maps is wanted, and none of it among the project's files.
const OUTPUT_OPTIONS = {
  noEmit: false,
  noEmitOnError: false,
  emitBOM: false,
  composite: false,
  incremental: false,
  tsBuildInfoFile: null,
  declaration: false,
  declarationDir: null,
  declarationMap: false,
  emitDeclarationOnly: false,
  outFile: null,
  sourceMap: false,
  mapRoot: null,
  inlineSourceMap: true,
  inlineSources: true,
};

/** Compiles the files of the tsconfig, and `roots`, into `folder`. `manifest` is the compiler's package.json. */
export function buildWithTypeScript(manifest: string, tsconfig: Tsconfig, roots: string[], folder: string): Build {
  const { version, bin } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string; bin: object };
  const [major = 0, minor = 0] = version.split('.').map(Number);
  const canSkipCheck = major > 5 || (major === 5 && minor >= 6);
  const command = join(dirname(manifest), Object.values(bin)[0] as string);
  const project = join(folder, 'tsconfig.json');
  const tsc = (...flags: string[]): string[] => run([command, '--project', project, '--pretty', 'false', ...flags]);
  const compile = (files: string[]): string[] => {
    writeFileSync(project, JSON.stringify(configFor(tsconfig, files, folder)));
    return tsc('--listFiles', ...(canSkipCheck ? ['--noCheck'] : []));
  };
  const isMissing = (path: string): boolean => TYPESCRIPT_FILE.test(path) && !existsSync(outputOf(folder, path));

  let lines = compile(roots);
  // tsc reads the sources of a linked workspace package, but compiles them only if they are named.
  const linked = lines.filter((line) => isAbsolute(line) && !NEVER_EMITTED.test(line) && isMissing(line));
  if (linked.length > 0) lines = compile([...roots, ...linked]);
  const missing = roots.find(isMissing);
  if (missing !== undefined) {
    const cause = lines.find((line) => /error/i.test(line))?.trim() ?? 'it wrote nothing.';
    throw new UserError(`TypeScript ${version} cannot compile ${missing}: ${cause}`);
  }
  // Errors in types do not keep a program from being debugged.
  const hasTypeErrors = !canSkipCheck && lines.some((line) => SYNTAX_ERROR.test(line));
  return { folder, errors: errorsIn(hasTypeErrors ? tsc('--listFilesOnly') : lines) };
}

function run(args: string[]): string[] {
  const { stdout, stderr, signal, error } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  if (error ?? signal) throw new UserError(`TypeScript did not finish: ${error?.message ?? `it got ${signal}`}.`);
  return `${stdout}\n${stderr}`.split(/\r?\n/);
}

function errorsIn(lines: string[]): Build['errors'] {
  const errors: Build['errors'] = {};
  for (const [, name = '', line, column, text] of lines.map((line) => SYNTAX_ERROR.exec(line) ?? [])) {
    if (text !== undefined) errors[comparable(resolve(name))] ??= `${resolve(name)}:${line}:${column}: ${text}`;
  }
  return errors;
}

/** It lies in another folder than the tsconfig that it extends, so it spells out what depends on the folder. */
function configFor({ path, config }: Tsconfig, roots: string[], folder: string): object {
  const home = dirname(path);
  const root = withSlashes(parse(home).root);
  const inHome = (names: string[]): string[] => names.map((name) => resolve(home, name));
  const { files, include = files ? [] : ['**/*'], exclude = [], compilerOptions: options = {} } = config;
  const { paths = {}, types, typeRoots, jsx } = options;
  const packages = ancestorsOf(home).map((ancestor) => join(ancestor, 'node_modules'));
  const usualTypeRoots = [...packages.map((each) => join(each, '@types')), ...(types ? packages : [])];
  const hasConfigDir = Object.values(paths).flat().some(isAbsolute);
  return {
    extends: path,
    files: [...inHome(files ?? []), ...roots],
    include: inHome(include),
    exclude: inHome(exclude),
    compilerOptions: {
      ...OUTPUT_OPTIONS,
      ...moduleOptions(options.module, isModuleFolder(dirname(roots[0] ?? path))),
      rootDir: root,
      sourceRoot: root,
      outDir: outputRoot(folder),
      typeRoots: typeRoots ? inHome(typeRoots) : usualTypeRoots,
      ...(hasConfigDir && { paths }),
      ...((jsx === 'preserve' || jsx === 'react-native') && { jsx: 'react' }),
    },
  };
}

/** A project that a bundler builds may name a module format other than the one in which Node loads its files. */
function moduleOptions(module: string | undefined, isModule: boolean): object {
  if (module !== undefined && /^node/i.test(module)) return {};
  if (isModule) return /^es/i.test(module ?? '') ? {} : { module: 'esnext', moduleResolution: 'bundler' };
  return /^commonjs$/i.test(module ?? '') ? {} : { module: 'commonjs', esModuleInterop: true };
}

function ancestorsOf(folder: string): string[] {
  return folder === dirname(folder) ? [folder] : [folder, ...ancestorsOf(dirname(folder))];
}
