// Where the user's own files are, and who else can write to a file. On Windows, Node shows neither owners nor access
// lists. There the user's profile counts as private, which is how Windows sets it up.
import type { Stats } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { isInside, withSlashes } from './paths';
import { IS_WINDOWS } from './system';

// Taken now, as programs replace them in their tests.
const { XDG_CACHE_HOME, HOME, LOCALAPPDATA, USERPROFILE } = process.env;

/** The variable that names the folder for temporary files. */
export const TEMPORARY_VARIABLE = IS_WINDOWS ? 'TEMP' : 'TMPDIR';

export function homeFolder(): string {
  // The cache is needed at every start, and has no use for this module.
  return process.getBuiltinModule('node:os').homedir();
}

/** Spells out a `~` at the start of a path. */
export function withHome(path: string): string {
  return withSlashes(path).startsWith('~/') ? join(homeFolder(), path.slice(2)) : path;
}

function localFolder(name: string): string {
  return join(LOCALAPPDATA || join(homeFolder(), 'AppData/Local'), 'tsbug', name);
}

/** For what tsbug keeps between runs. */
export function stateFolder(): string {
  const { XDG_STATE_HOME: state = '' } = process.env;
  if (isAbsolute(state)) return join(state, 'tsbug');
  return IS_WINDOWS ? localFolder('state') : join(homeFolder(), '.local/state/tsbug');
}

/** For what can be made again. */
export function cacheFolder(): string | undefined {
  if (IS_WINDOWS && !XDG_CACHE_HOME) return localFolder('cache');
  const base = XDG_CACHE_HOME || join(HOME ?? '', '.cache');
  return isAbsolute(base) ? join(base, 'tsbug') : undefined;
}

/** Whether no other user can reach what is at the path. */
export function isPrivate(path: string, { uid, mode }: Stats): boolean {
  if (IS_WINDOWS) return [LOCALAPPDATA, USERPROFILE].some((folder) => !!folder && isInside(path, folder));
  return uid === process.geteuid?.() && (mode & 0o077) === 0;
}

/** How another user could have written a file, as far as the system tells. */
export function foreignHandIn({ uid, mode }: Stats): string | undefined {
  if (IS_WINDOWS) return undefined;
  if (uid !== (process.getuid?.() ?? uid)) return 'another user owns it';
  return mode & 0o002 ? 'anyone may write to it' : undefined;
}
