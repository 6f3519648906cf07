// The system's own programs, for what Node has no call for.
import { join } from 'node:path';
import { IS_WINDOWS } from './system';

/** Finds the system's own tool, and not one that a project's `node_modules/.bin` puts first. */
export const TOOL_ENVIRONMENT = { PATH: `/usr/bin:/bin:/usr/sbin:${process.env.PATH ?? ''}` };

/** Windows would look for a bare name in the working folder first. */
export function windowsTool(name: string): string {
  return join(process.env.SystemRoot ?? String.raw`C:\Windows`, 'System32', name);
}

/** What a tool prints, or nothing where it is missing. */
export function toolOutput(tool: string, ...args: string[]): string {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { error, stdout } = spawnSync(IS_WINDOWS ? windowsTool(tool) : tool, args, {
    env: IS_WINDOWS ? { ...process.env, NODE_OPTIONS: '' } : TOOL_ENVIRONMENT,
    encoding: 'utf8',
    maxBuffer: 64 * 2 ** 20,
    timeout: 5000,
    windowsHide: true,
  });
  return error ? '' : stdout;
}
