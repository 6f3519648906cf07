// Finds the tsconfig that a file is built with.
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createFilesMatcher, findTsconfig, parseTsconfig, type TsConfigResult } from 'get-tsconfig';
import { messageOf } from '../support/errors';
import { statusOf } from '../support/files/file-status';

export type Tsconfig = TsConfigResult;

/** The one that was named, or else the nearest to the file or to the working folder, if it asks for metadata. */
export function tsconfigWithMetadata(
  file: string,
  named: string | undefined,
  warn: (text: string) => void,
): Tsconfig | undefined {
  const path = named ?? findTsconfig(dirname(file)) ?? findTsconfig();
  if (path === undefined) return undefined;
  let tsconfig: Tsconfig;
  try {
    const found = read(path);
    tsconfig = holderOf(file, found, new Set()) ?? found;
  } catch (error) {
    // tsx runs a program all the same, and fails by itself for a tsconfig that was named.
    if (named === undefined) warn(`The options in ${path} may not apply: ${messageOf(error).replace(/\.$/, '')}.`);
    return undefined;
  }
  const { emitDecoratorMetadata, experimentalDecorators } = tsconfig.config.compilerOptions ?? {};
  return emitDecoratorMetadata && experimentalDecorators ? tsconfig : undefined;
}

/** A tsconfig may have no files of its own, and only refer to others. */
function holderOf(file: string, tsconfig: Tsconfig, seen: Set<string>): Tsconfig | undefined {
  if (seen.has(tsconfig.path)) return undefined;
  seen.add(tsconfig.path);
  if (createFilesMatcher(tsconfig)(file)) return tsconfig;
  for (const reference of tsconfig.config.references ?? []) {
    const path = resolve(dirname(tsconfig.path), reference.path);
    const target = statusOf(path)?.isDirectory() ? join(path, 'tsconfig.json') : path;
    const holder = existsSync(target) ? holderOf(file, read(target), seen) : undefined;
    if (holder) return holder;
  }
  return undefined;
}

function read(given: string): Tsconfig {
  const path = realpathSync(given);
  return { path, config: parseTsconfig(path) };
}
