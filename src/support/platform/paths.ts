// Inside tsbug a file has one spelling: the system's own, as `canonicalPath` gives it. So paths go out as they are, and
// `node:path` works on them. What comes in is converted here, and a pattern is tested against `withSlashes(path)`.
import { realpathSync } from 'node:fs';
import { isAbsolute, normalize, posix, relative, resolve } from 'node:path';
import { codeOf } from '../errors';
import { IS_MAC, IS_WINDOWS } from './system';

/** As the disks of Windows and macOS do unless they were set up otherwise. */
export const IGNORES_CASE = IS_WINDOWS || IS_MAC;

/** Patterns for text that holds paths as the program spelled them: what ends a folder, and what starts a whole path. */
export const SLASH = IS_WINDOWS ? String.raw`[\\/]` : '/';
export const ROOT = IS_WINDOWS ? String.raw`(?:[a-zA-Z]:)?[\\/]` : '/';

/** A drive, which follows a slash in a URL, or a server. Either may come after the prefix for long paths. */
const WINDOWS_ROOT = /^(?:(?:[\\/]{2}\?)?[\\/])?([a-z]):(?=[\\/])|^[\\/]{2}(?:\?[\\/]UNC[\\/])?(?=[^\\/])/i;

export function withSlashes(path: string): string {
  return IS_WINDOWS ? path.replaceAll('\\', '/') : path;
}

/** A whole path as the system writes it. Any other name stays as it is. */
export function nativePath(name: string): string {
  const [root, drive] = (IS_WINDOWS && WINDOWS_ROOT.exec(name)) || [];
  if (root === undefined) return name;
  return (drive ? `${drive.toUpperCase()}:` : '\\\\') + name.slice(root.length).replaceAll('/', '\\');
}

/** The one name of a file that may be reached through symlinks. A file that is not on this disk keeps its name. */
export function canonicalPath(path: string): string {
  if (!isAbsolute(path)) return path;
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (codeOf(error)) return nativePath(path);
    throw error;
  }
}

/** Equal for two spellings that differ only in what the system ignores. macOS also ignores how accents are encoded. */
export function comparable(path: string): string {
  if (!IGNORES_CASE) return path;
  return (IS_WINDOWS ? withSlashes(path) : path.normalize()).toLowerCase();
}

export function isInside(path: string, folder: string): boolean {
  const start = comparable(folder);
  return comparable(path).startsWith(start.endsWith('/') ? start : `${start}/`);
}

export function endsWithPath(path: string, tail: string): boolean {
  return comparable(path).endsWith(`/${comparable(tail)}`);
}

/** Windows reports it as it was typed, which may be with short names or through a link. */
export function workingFolder(): string {
  return IS_WINDOWS ? canonicalPath(resolve()) : resolve();
}

/** For people: from the working folder, if the file is in there. */
export function nearPath(path: string): string {
  if (!isAbsolute(path) || isForeign(path)) return path;
  const near = relative(workingFolder(), path);
  return near.startsWith('..') ? path : near;
}

/** Whether a path is of another system, as when Windows attaches to a program in a Linux container. */
function isForeign(path: string): boolean {
  return IS_WINDOWS && /^\/(?!\/)/.test(path);
}

/** As `resolve`, but what starts from a folder of another system keeps that system's spelling. */
export function resolveFrom(folder: string, name: string): string {
  return isForeign(folder) && !WINDOWS_ROOT.test(name) ? posix.resolve(folder, name) : resolve(folder, name);
}

/** As `normalize`, for a path that may be of another system. */
export function tidyPath(path: string): string {
  return isForeign(path) ? posix.normalize(path) : normalize(path);
}

/** For V8: fits the path in a script's URL, however that spells its unusual characters. V8 takes no flags. */
export function urlPattern(path: string): string {
  const pattern = withSlashes(path).replace(/[^\w/-]+/g, '[^/]*');
  const either = (letter: string): string => `[${letter.toLowerCase()}${letter.toUpperCase()}]`;
  const inAnyCase = IGNORES_CASE ? pattern.replace(/[a-z]/gi, either) : pattern;
  // A URL has a slash before the drive, and a server is its host or else the start of its path.
  return IS_WINDOWS ? `/*${inAnyCase.replace(/^\/+/, '')}` : inAnyCase;
}
