import { spawn, spawnSync } from 'node:child_process';
import { IS_WINDOWS } from './system';
import { TOOL_ENVIRONMENT } from './tools';

/** Git for Windows brings one, but that knows only the modes of its own programs. */
export const HAS_STTY = !IS_WINDOWS;

/** Reads or sets the modes of a terminal, for which Node has no call. The answer is empty if that fails. */
export function stty(fd: number, ...args: string[]): string {
  if (!HAS_STTY) return '';
  // The terminal is its stdin, as GNU and BSD differ in the option that names a device.
  const { status, stdout } = spawnSync('stty', args, {
    env: TOOL_ENVIRONMENT,
    stdio: [fd, 'pipe', 'ignore'],
    encoding: 'utf8',
    timeout: 2000,
  });
  return status === 0 ? stdout.trim() : '';
}

export function sttyInBackground(fd: number, ...args: string[]): Promise<string> {
  return new Promise((resolve) => {
    let answer = '';
    const child = spawn('stty', args, { env: TOOL_ENVIRONMENT, stdio: [fd, 'pipe', 'ignore'], timeout: 2000 });
    child.stdout?.on('data', (bytes: Buffer) => (answer += bytes.toString()));
    child.on('error', () => resolve('')).on('close', (status) => resolve(status === 0 ? answer.trim() : ''));
  });
}
