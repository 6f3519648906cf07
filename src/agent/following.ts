// How a process is told to report to the debugger, and how it hides that again.
import { bundlePath } from '../support/bundles';
import { FOLLOW_VARIABLE } from './protocol';

export type Environment = Record<string, string | undefined>;

function preloadOption(): string {
  return `--require "${bundlePath('follow').replace(/["\\]/g, '\\$&')}"`;
}

/** Ours comes first, so that the user's own preloads can be debugged too. */
export function followingEnv(env: Environment, socket: string): Environment {
  const NODE_OPTIONS = env.NODE_OPTIONS === undefined ? preloadOption() : `${preloadOption()} ${env.NODE_OPTIONS}`;
  return { ...env, NODE_OPTIONS, [FOLLOW_VARIABLE]: socket };
}

/** Undoes `followingEnv`, and returns the socket. A shell on the way may have added options of its own. */
export function stopFollowing(env: Environment): string | undefined {
  const { NODE_OPTIONS: options, [FOLLOW_VARIABLE]: socket } = env;
  const ours = preloadOption();
  if (options === ours) delete env.NODE_OPTIONS;
  else if (options?.includes(ours)) env.NODE_OPTIONS = options.replace(`${ours} `, '').replace(` ${ours}`, '');
  delete env[FOLLOW_VARIABLE];
  return socket;
}
