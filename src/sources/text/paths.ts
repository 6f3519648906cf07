import { realpathSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codeOf, isNamed } from '../../support/errors';

/** The path that a script's URL names. A URL that is no file, such as `node:fs`, stays as it is. */
export function pathOfUrl(url: string): string {
  if (!url.startsWith('file:')) return url;
  try {
    return fileURLToPath(url);
  } catch (error) {
    // A stray `%` or an encoded slash: the loader did not encode the path.
    if (isNamed(error, 'URIError') || codeOf(error)?.startsWith('ERR_INVALID')) return url.replace(/^file:\/\//, '');
    throw error;
  }
}

/** The one name of a file that may be reached through symlinks. A file that is not on this disk keeps its name. */
export function canonicalPath(path: string): string {
  if (!isAbsolute(path)) return path;
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (codeOf(error)) return path;
    throw error;
  }
}

export function isDependency(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** Whether a framework has written the file for itself. A map may still lead from it to the user's files. */
export function isGenerated(path: string): boolean {
  return /\/\.(next|nuxt|svelte-kit|astro)\//.test(path);
}

/** The folder of the package that a dependency's file is in. Any other file stands alone. */
export function packageOf(path: string): string {
  return /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? path;
}

/** Whether a dependency's script is worth a look for the wanted file. Reading the maps of all would take too long. */
export function mayBeBuiltFrom(dependency: string, wanted: string): boolean {
  const stem = (path: string): string => basename(path).split('.')[0] ?? '';
  return stem(dependency) === stem(wanted) || packageOf(dependency) === packageOf(wanted);
}

/** webpack names a module with its loaders in front, as in `webpack:///./node_modules/a-loader/index.js!./src/a.js`. */
export function withoutLoaders(name: string): string {
  return name.startsWith('webpack') ? name.replace(/^([^/]*\/\/[^/]*\/).*!(?=.)/, '$1') : name;
}
