import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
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
const RUNNERS = /^(node|np[mx]|pnpm|yarn|tsx|vitest|jest|mocha)$/;
const IMPLIED_ENDINGS = ['', '.js', '.ts', '.tsx', '.jsx', '/index.js', '/index.ts'];

/** As for node and tsx, the extension may be left out. */
export function entryFor(file: string): string | undefined {
  const candidates = IMPLIED_ENDINGS.map((ending) => resolve(file) + ending);
  return candidates.find((candidate) => statOf(candidate, file)?.isFile());
}

/** The path of the file to run. */
export function findEntry(file: string): string {
  const path = entryFor(file);
  if (path === undefined) {
    const hint = RUNNERS.test(file) ? ` To debug a command, put -- before it: tsbug -- ${file} …` : '';
    throw new UserError(`Cannot run ${file}: ${statOf(file, file) ? 'it is not a file' : 'no such file'}.${hint}`);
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
