import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Metadata from '../metadata';
import { loadBundle } from '../support/bundles';
import { privateFolder } from '../support/platform/private-folder';
import { type FileOptions, usesTsx } from './node-command';

/** What a run of the program offers to its compiler. */
export interface Run {
  warn: (text: string) => void;
  /** Files that were made for the run are removed when this settles. */
  exited: Promise<unknown>;
}

/** Node's arguments for running a file, and what its environment needs besides. */
export function fileCommand(
  options: FileOptions,
  entryPath: string,
  run: Run,
): { args: string[]; env: Record<string, string> } {
  const isCompiled = usesTsx(options, entryPath);
  const { flags = [], tsconfig = options.tsconfig } = (isCompiled && prepareMetadata(options, entryPath, run)) || {};
  const args = [
    // The flags that the tsx command itself passes. Some packages look for them, to learn that they may load TypeScript.
    ...(isCompiled
      ? ['--require', require.resolve('tsx/preflight'), '--import', pathToFileURL(require.resolve('tsx')).href]
      : []),
    ...flags,
    ...options.requires.flatMap((name) => ['--require', name]),
    ...options.nodeArgs,
    entryPath,
    ...options.args,
  ];
  return { args, env: tsconfig === undefined ? {} : { TSX_TSCONFIG_PATH: resolve(tsconfig) } };
}

function prepareMetadata(
  options: FileOptions,
  entryPath: string,
  { warn, exited }: Run,
): Metadata.Prepared | undefined {
  return loadBundle<typeof Metadata>('metadata').prepare({
    files: [entryPath, ...options.requires.map((name) => resolve(name))],
    tsconfig: options.tsconfig ?? process.env.TSX_TSCONFIG_PATH,
    warn,
    newFolder: () => {
      const { path, remove } = privateFolder();
      process.once('exit', remove);
      void exited.then(() => (process.off('exit', remove), remove()), remove);
      return path;
    },
  });
}
