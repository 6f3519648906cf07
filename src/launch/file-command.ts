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

export interface FileCommand {
  /** Node's. */
  args: string[];
  /** What the environment needs besides. */
  env: Record<string, string>;
  /** The URL of the module with the compiler's hooks, if nothing of the user's loads before that. */
  loader?: string;
}

export function fileCommand(options: FileOptions, entryPath: string, run: Run): FileCommand {
  const isCompiled = usesTsx(options, entryPath);
  const { flags = [], tsconfig = options.tsconfig } = (isCompiled && prepareMetadata(options, entryPath, run)) || {};
  const urlOf = (name: string): string => pathToFileURL(require.resolve(name)).href;
  const args = [
    // The flags that the tsx command itself passes. Some packages look for them, to learn that they may load TypeScript.
    ...(isCompiled ? ['--require', require.resolve('tsx/preflight'), '--import', urlOf('tsx')] : []),
    ...flags,
    ...options.requires.flatMap((name) => ['--require', name]),
    ...options.nodeArgs,
    entryPath,
    ...options.args,
  ];
  const env: FileCommand['env'] = tsconfig === undefined ? {} : { TSX_TSCONFIG_PATH: resolve(tsconfig) };
  const isAlone = flags.length + options.requires.length + options.nodeArgs.length === 0 && !process.env.NODE_OPTIONS;
  return { args, env, loader: isCompiled && isAlone ? urlOf('tsx/esm') : undefined };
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
