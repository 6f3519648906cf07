import { spawnSync } from 'node:child_process';

/** Finds the system's own `stty`, and not one that a project's `node_modules/.bin` puts first. */
export const STTY_ENVIRONMENT = { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` };

/** Reads or sets the modes of a terminal, for which Node has no call. The answer is empty if that fails. */
export function stty(fd: number, ...args: string[]): string {
  const { status, stdout } = spawnSync('stty', args, {
    env: STTY_ENVIRONMENT,
    stdio: [fd, 'pipe', 'ignore'],
    encoding: 'utf8',
    timeout: 2000,
  });
  return status === 0 ? stdout.trim() : '';
}
