// Node takes NODE_OPTIONS from `--env-file` only if the environment has none, and tsbug puts its preload there.
import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { parseEnv } from 'node:util';
import { codeOf } from '../../support/errors';
import { CAN_REPLACE_PROCESS } from '../../support/platform/abilities';
import { ownList } from '../../support/program-realm';
import { type Environment, followingEnv, stopFollowing } from './following';

const ENV_FILE = /^--env-file(?:-if-exists)?(?:=(.*))?$/s;
const TAKES_VALUE = /^(-[rC]|--(require|import|conditions|(experimental-)?loader|env-file(-if-exists)?))$/;

/** The environment of a command, with the options that its Node would have read from a file. */
export function withOptionsFromFile([command = '', ...args]: string[], env: Environment, folder: string): Environment {
  if (env.NODE_OPTIONS !== undefined || !/^node(js|\.exe)?$/i.test(basename(command))) return env;
  const script = args.findIndex((arg, at) => arg === '--' || (arg[0] !== '-' && !TAKES_VALUE.test(args[at - 1] ?? '')));
  const NODE_OPTIONS = optionsFromFiles(script === -1 ? args : args.slice(0, script), folder);
  return NODE_OPTIONS === undefined ? env : { ...env, NODE_OPTIONS };
}

/** For a process that a shell has started: if it has lost such options, it starts again with them, and never returns. */
export function restartIfOptionsAreLost(): void {
  const flags = ownList(process.execArgv);
  const NODE_OPTIONS = optionsFromFiles(flags, process.cwd());
  if (NODE_OPTIONS === undefined) return;
  const plain = { ...process.env };
  const socket = stopFollowing(plain);
  if (socket === undefined || plain.NODE_OPTIONS !== undefined) return;
  const env = followingEnv({ ...plain, NODE_OPTIONS }, socket);
  const args = [...flags, '--', ...ownList(process.argv).slice(1)];
  const { execve, execPath, argv0 } = process as NodeJS.Process & { execve?: (...args: unknown[]) => never };
  if (CAN_REPLACE_PROCESS) execve?.(execPath, [argv0, ...args], env);
  // Node 20 cannot replace itself, and no Node can on Windows.
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { status, signal } = spawnSync(execPath, args, { argv0, env, stdio: 'inherit' });
  if (signal) process.kill(process.pid, signal);
  process.exit(status ?? 1);
}

function optionsFromFiles(flags: string[], folder: string): string | undefined {
  const files = flags.flatMap((flag, at) => {
    const match = ENV_FILE.exec(flag);
    return match ? [resolve(folder, match[1] ?? flags[at + 1] ?? '')] : [];
  });
  return files.map(optionsIn).findLast((options) => options !== undefined);
}

function optionsIn(path: string): string | undefined {
  try {
    return (parseEnv(readFileSync(path, 'utf8')) as Environment).NODE_OPTIONS;
  } catch (error) {
    // Node deals with that itself.
    if (codeOf(error)) return undefined;
    throw error;
  }
}
