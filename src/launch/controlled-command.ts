// A session gets its controlling terminal when its first process opens one. Node cannot run code between fork and exec,
// so a shell does that, and then becomes the command.
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { codeOf, UserError } from '../support/errors';

const OPEN_AND_RUN = ': <>"$0"; exec "$@"';

/** The command line that runs `command` with `terminal` as its `/dev/tty`. */
export function withControllingTerminal(terminal: string, command: string, args: string[]): [string, ...string[]] {
  requireRunnable(command);
  // Some shells drop a variable that has no name of a shell's, such as npm_config_save-exact. Bash keeps it.
  const needsBash = Object.keys(process.env).some((name) => !/^[a-z_]\w*$/i.test(name)) && existsSync('/bin/bash');
  const shell: [string, ...string[]] = needsBash ? ['/bin/bash', '--posix'] : ['/bin/sh'];
  return [...shell, '-c', OPEN_AND_RUN, terminal, command, ...args];
}

/** The shell would say this in its own words, and with a status that the command may have too. */
export function requireRunnable(command: string): void {
  const folders = command.includes('/') ? [''] : (process.env.PATH ?? '/usr/bin:/bin').split(delimiter);
  const obstacles = folders.map((folder) => obstacleTo(resolve(folder, command)));
  if (obstacles.includes(undefined)) return;
  throw new UserError(
    `Cannot run ${command}: ${obstacles.includes('EACCES') ? 'permission denied' : 'no such command'}.`,
  );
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
