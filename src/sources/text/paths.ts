import { basename, isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codeOf, isNamed } from '../../support/errors';
import { remember } from '../../support/lazy';
import { canonicalPath, comparable, IGNORES_CASE, nativePath, withSlashes } from '../../support/platform/paths';

export { canonicalPath };

const trueNames = new Map<string, string>();

/** The path that a script's URL names. A URL that is no file, such as `node:fs`, stays as it is. */
export function pathOfUrl(url: string): string {
  const path = spelledPathOf(url);
  if (!IGNORES_CASE || !isAbsolute(path)) return path;
  // Node keeps the letter case that it was given, and on Windows short names and substituted drives.
  return remember(trueNames, path, () => {
    const real = canonicalPath(path);
    // With --preserve-symlinks, a linked package stays a package.
    return isDependency(path) && !isDependency(real) ? path : real;
  });
}

/** As `pathOfUrl`, with no look at this disk. */
export function spelledPathOf(url: string): string {
  if (!url.startsWith('file:')) return nativePath(url);
  try {
    return nativePath(fileURLToPath(url));
  } catch (error) {
    // A stray `%` or an encoded slash: the loader did not encode the path. Or Windows misses a drive in it.
    if (!isNamed(error, 'URIError') && !codeOf(error)?.startsWith('ERR_INVALID')) throw error;
    const path = url.replace(/^file:\/\//, '');
    return nativePath(isNamed(error, 'URIError') || /%2f/i.test(path) ? path : decoded(path));
  }
}

export function decoded(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

export function isDependency(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** Whether a framework has written the file for itself. A map may still lead from it to the user's files. */
export function isGenerated(path: string): boolean {
  return /\/\.(next|nuxt|svelte-kit|astro)\//.test(withSlashes(path));
}

/** The folder of the package that a dependency's file is in. Any other file stands alone. */
export function packageOf(path: string): string {
  return path.slice(0, /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(withSlashes(path))?.[0].length);
}

/** Whether a dependency's script is worth a look for the wanted file. Reading the maps of all would take too long. */
export function mayBeBuiltFrom(dependency: string, wanted: string): boolean {
  const stem = (path: string): string => comparable(basename(path)).split('.')[0] ?? '';
  return stem(dependency) === stem(wanted) || packageOf(dependency) === packageOf(wanted);
}

/** webpack names a module with its loaders in front, as in `webpack:///./node_modules/a-loader/index.js!./src/a.js`. */
export function withoutLoaders(name: string): string {
  return name.startsWith('webpack') ? name.replace(/^([^/]*\/\/[^/]*\/).*!(?=.)/, '$1') : name;
}
