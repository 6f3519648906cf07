// How a command line becomes a process.
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, extname, resolve } from 'node:path';
import { codeOf, UserError } from '../errors';
import { IS_WINDOWS } from './system';
import { windowsTool } from './tools';

type Environment = Record<string, string | undefined>;

/** What `spawn` needs. */
export interface Spawnable {
  line: [string, ...string[]];
  env: Environment;
  windowsVerbatimArguments?: boolean;
}

const OPEN_AND_RUN = ': <>"$0"; exec "$@"';
const PERCENT = 'TSBUG_PERCENT';
const LONGEST_BATCH_LINE = 8000;

/** With `terminal`, the command gets that as its `/dev/tty`. Throws a UserError if it cannot be run. */
export function spawnable(given: string[], env: Environment, terminal?: string, folder = ''): Spawnable {
  const [command = '', ...args] = given;
  if (terminal === undefined && !IS_WINDOWS) return { line: [command, ...args], env };
  const path = findCommand(command, env, folder);
  if (terminal === undefined)
    return /\.(cmd|bat)$/i.test(path) ? batch(path, args, env) : { line: [path, ...args], env };
  // A session gets its controlling terminal when its first process opens one. Node cannot run code between fork and
  // exec, so a shell does that, and then becomes the command. Some shells drop a variable that has no name of a
  // shell's, such as npm_config_save-exact. Bash keeps it.
  const needsBash = Object.keys(env).some((name) => !/^[a-z_]\w*$/i.test(name)) && existsSync('/bin/bash');
  const shell: [string, ...string[]] = needsBash ? ['/bin/bash', '--posix'] : ['/bin/sh'];
  return { line: [...shell, '-c', OPEN_AND_RUN, terminal, command, ...args], env };
}

/** Throws a UserError if there is none. A shell would say so in its own words, and with a status that the command may have too. */
export function findCommand(command: string, env: Environment = process.env, folder = ''): string {
  const isPath = (IS_WINDOWS ? /[\\/:]/ : /\//).test(command);
  const searched = (valueIn(env, 'PATH') ?? '/usr/bin:/bin').split(delimiter);
  // cmd.exe looks in the working folder first, where a clone could hide a command. PowerShell does not look there.
  const folders = isPath
    ? ['']
    : IS_WINDOWS
      ? [...searched.map((each) => each.replaceAll('"', '')).filter(Boolean), '']
      : searched;
  const paths = folders.flatMap((each) => endingsFor(command, env).map((end) => resolve(folder, each, command + end)));
  const obstacles = new Set<string>();
  for (const path of paths) {
    const obstacle = obstacleTo(path);
    if (obstacle === undefined) return path;
    obstacles.add(obstacle);
  }
  throw new UserError(`Cannot run ${command}: ${obstacles.has('EACCES') ? 'permission denied' : 'no such command'}.`);
}

/** Windows ignores the case of a variable's name, and a copy of the environment does not. */
function valueIn(env: Environment, name: string): string | undefined {
  return env[(IS_WINDOWS && Object.keys(env).findLast((key) => key.toUpperCase() === name)) || name];
}

/** Beside `npm.cmd` there is an `npm`, which is a script for another system's shell. */
function endingsFor(command: string, env: Environment): string[] {
  const runnable = /^\.(com|exe|bat|cmd)$/i;
  if (!IS_WINDOWS || runnable.test(extname(command))) return [''];
  return (valueIn(env, 'PATHEXT') ?? '.com;.exe;.bat;.cmd')
    .toLowerCase()
    .split(';')
    .filter((end) => runnable.test(end));
}

function obstacleTo(path: string): string | undefined {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile() ? undefined : 'EACCES';
  } catch (error) {
    if (!codeOf(error)) throw error;
    return codeOf(error);
  }
}

/**
 * cmd.exe reads the line twice: here, and where the batch file says `%*`. Inside quotes only `%` means anything to it,
 * and a doubled quote keeps it inside them both times. What a variable expands to is not expanded again.
 */
function batch(path: string, args: string[], env: Environment): Spawnable {
  const refusal = (cause: string): UserError =>
    new UserError(`Cannot run ${path}: a batch file cannot be given ${cause}. Run its program with node instead.`);
  if (args.some((word) => /[\r\n]/.test(word))) throw refusal('an argument with a line break');
  const words = [`"${path}"`, ...args.map(quoted)].join(' ');
  if (words.length > LONGEST_BATCH_LINE) throw refusal(`more than ${LONGEST_BATCH_LINE} characters`);
  return {
    line: [windowsTool('cmd.exe'), '/d', '/v:off', '/s', '/c', `"${words.replaceAll('%', `%${PERCENT}%`)}"`],
    env: words.includes('%') ? { ...env, [PERCENT]: '%' } : env,
    windowsVerbatimArguments: true,
  };
}

/** The program at the end takes backslashes in pairs wherever a quote follows them. */
function quoted(word: string): string {
  return /^[\w./:@+-]+$/.test(word) ? word : `"${word.replace(/(\\*)"/g, '$1$1""').replace(/\\+$/, '$&$&')}"`;
}
