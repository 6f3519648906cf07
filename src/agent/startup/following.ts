// How a process is told to report to the debugger, and how it hides that again.
import { FOLLOW_VARIABLE } from '../../protocol';
import { bundlePath } from '../../support/bundles';

export type Environment = Record<string, string | undefined>;

// Yarn's Plug'n'Play runtime, without which tsbug's packages cannot be found. Yarn puts it first.
const RESOLVER = /^\s*--require\s+("[^"]*\.pnp\.c?js"|\S*\.pnp\.c?js)(?=\s|$)/;

export function preloadOption(): string {
  return `--require "${bundlePath('follow').replace(/["\\]/g, '\\$&')}"`;
}

/** Ours comes before the user's own preloads, so that they can be debugged too. */
export function followingEnv(env: Environment, socket: string): Environment {
  return { ...env, NODE_OPTIONS: withPreload(env.NODE_OPTIONS), [FOLLOW_VARIABLE]: socket };
}

function withPreload(options: string | undefined): string {
  if (options === undefined) return preloadOption();
  const resolver = RESOLVER.exec(options)?.[0];
  if (resolver === undefined) return `${preloadOption()} ${options}`;
  return `${resolver} ${preloadOption()}${options.slice(resolver.length)}`;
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
