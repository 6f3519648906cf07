import { noteUnfollowed } from '../../support/unfollowed';
import { withOptionsFromFile } from './env-files';
import { type Environment, followingEnv, preloadOption } from './following';
import { keepingOption } from './shell-options';

/** Node would refuse to read the preload, and the program would never start. */
export const FORBIDS_PRELOAD = /(^|[\s='"])--(experimental-)?permission([\s'"]|$)/;

/** A command as it must be started for its Node processes to report at `socket`. Undefined if they cannot. */
export function followedCommand(
  line: string[],
  given: Environment,
  socket: string,
  folder = '',
): { line: string[]; env: Environment } | undefined {
  const env = withOptionsFromFile(line, given, folder);
  if (!FORBIDS_PRELOAD.test([env.NODE_OPTIONS, ...line].join(' ')))
    return { line: keepingOption(line, preloadOption()), env: followingEnv(env, socket) };
  noteUnfollowed(socket, line.join(' '), '--permission forbids a debugger. Leave that flag out to debug it.');
  return undefined;
}
