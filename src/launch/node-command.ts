import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundlePath } from '../support/bundles';
import { causeOf, codeOf, UserError } from '../support/errors';

/** How to start a file, as the command line gave it. */
export interface FileOptions {
  file: string;
  args: string[];
  node?: string;
  nodeArgs: string[];
  requires: string[];
  tsconfig?: string;
  stdinFile?: string;
}

const NEEDS_COMPILER = /\.([cm]?ts|[jt]sx)$/i;
const IMPLIED_ENDINGS = ['', '.js', '.ts', '.tsx', '.jsx', '/index.js', '/index.ts'];

/** The path of the file to run. As for node and tsx, the extension may be left out. */
export function findEntry(file: string): string {
  const candidates = IMPLIED_ENDINGS.map((ending) => resolve(file) + ending);
  const path = candidates.find((candidate) => statOf(candidate, file)?.isFile());
  if (path === undefined) {
    throw new UserError(`Cannot run ${file}: ${statOf(file, file) ? 'it is not a file' : 'no such file'}.`);
  }
  requireReadable(path, `Cannot run ${file}`);
  return path;
}

function statOf(path: string, asGiven: string): ReturnType<typeof statSync> {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (codeOf(error) === 'ENOTDIR') return undefined;
    throw new UserError(`Cannot run ${asGiven}: ${causeOf(error)}.`);
  }
}

export function requireReadable(path: string, complaint: string): void {
  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw new UserError(`${complaint}: ${causeOf(error)}.`);
  }
}

export function usesTsx({ tsconfig, requires }: FileOptions, entryPath: string): boolean {
  return tsconfig !== undefined || [entryPath, ...requires].some((name) => NEEDS_COMPILER.test(name));
}

/** Node's arguments up to the entry file. The agent takes the first four out of `process.execArgv` again. */
export function nodeArguments(options: FileOptions, entryPath: string, compilerFlags: string[] = []): string[] {
  return [
    '--inspect-brk=127.0.0.1:0',
    // The URL's random part is the only key to the port. By default, any local user can ask the port for it.
    '--inspect-publish-uid=stderr',
    ...['--require', bundlePath('preload')],
    // The flags that the tsx command itself passes. Some packages look for them, to learn that they may load TypeScript.
    ...(usesTsx(options, entryPath)
      ? ['--require', require.resolve('tsx/preflight'), '--import', pathToFileURL(require.resolve('tsx')).href]
      : []),
    ...compilerFlags,
    ...options.requires.flatMap((name) => ['--require', name]),
    ...options.nodeArgs,
  ];
}
