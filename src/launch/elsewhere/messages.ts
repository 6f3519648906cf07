// What the debugger and its stand-in in another terminal say to each other, as one line of JSON each.
import type { Exit } from '../../inspector';

/** A value of null takes the variable out of the environment. */
export type EnvChanges = Record<string, string | null>;

export interface Order {
  line: string[];
  cwd: string;
  env: EnvChanges;
  /** The socket at which the Node processes are to report. */
  followAt: string;
}

export type Report = { pid: number } | { exit: Exit };

export function changed(env: NodeJS.ProcessEnv, changes: EnvChanges): Record<string, string> {
  const entries = Object.entries({ ...env, ...changes });
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
}
