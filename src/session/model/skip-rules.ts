import { isAbsolute } from 'node:path';
import type Picomatch from 'picomatch';
import { REQUEST_SCRIPT } from '../../protocol';
import { isDependency, packageOf } from '../../sources';
import { BUNDLE_FOLDER } from '../../support/bundles';
import { remember } from '../../support/lazy';
import { isMachinery, LOADERS, STAND_INS } from '../../support/machinery';
import { canonicalPath, IGNORES_CASE, urlPattern, withSlashes, workingFolder } from '../../support/platform/paths';

export const DEFAULT_SKIP = ['node_modules'];

/** Which files stepping and tracing pass over. */
export class SkipRules {
  private globs = DEFAULT_SKIP;
  private matches: (path: string) => boolean = isDependency;
  private isExcepted: (path: string) => boolean = () => false;
  private readonly ignored = new Set<string>();
  private verdicts = new Map<string, boolean>();
  private entry?: string;
  private entryPackage?: string;
  private readonly opened = new Set<string>();

  /** A glob with no slash fits any part of a path. One that starts with `!` makes an exception. */
  setGlobs(globs: string[]): void {
    if (globs.join('\0') === this.globs.join('\0')) return;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- the default needs no matcher
    const picomatch = require('picomatch') as typeof Picomatch;
    const matcher = (list: string[]): ((path: string) => boolean) => {
      const expanded = list.flatMap((glob) => expand(glob, picomatch.scan));
      const fits = picomatch(expanded, { dot: true, nocase: IGNORES_CASE });
      return (path) => fits(withSlashes(path));
    };
    const isListed = matcher(globs.filter((glob) => !glob.startsWith('!')));
    const isExcepted = matcher(globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)));
    this.globs = globs;
    this.matches = (path) => isListed(path) && !isExcepted(path);
    this.isExcepted = isExcepted;
    this.verdicts = new Map();
  }

  /** Skips the sources that a map calls third-party code. For those of packages the globs decide alone. */
  ignore(paths: string[]): void {
    for (const path of paths) if (!isDependency(path) && path !== this.entry) this.ignored.add(path);
  }

  isSkipped(path: string): boolean {
    return this.isSkippedForGood(path) && (isMachinery(path) || !this.opened.has(packageOf(path)));
  }

  /** As `isSkipped`, whatever has been opened for the moment. */
  isSkippedForGood(path: string): boolean {
    if (isMachinery(path)) return true;
    if (this.ignored.has(path) && !this.isExcepted(path)) return true;
    return remember(this.verdicts, path, () => this.matches(path)) && packageOf(path) !== this.entryPackage;
  }

  get skipsAllDependencies(): boolean {
    return (
      this.globs.includes('node_modules') && !this.globs.some((glob) => glob.startsWith('!')) && !this.entryPackage
    );
  }

  /** The file that the user asked to debug is never skipped, and nor is its package. */
  setEntry(path: string): void {
    this.entry = path;
    this.entryPackage = this.matches(path) ? packageOf(path) : undefined;
  }

  /** Lets stepping work in the package of a stop. */
  open(path: string): void {
    if (this.isSkipped(path)) this.opened.add(packageOf(path));
  }

  closeAll(): void {
    this.opened.clear();
  }

  /**
   * Patterns of script URLs for V8 to pass over at its own speed. They may miss some skipped code, which a stepper then
   * walks through, but never cover other code. With `loaders`, throws in Node's library and in packages stay visible.
   */
  patterns(scope: 'loaders' | 'skipped'): string[] {
    const own = `^(file://)?${urlPattern(BUNDLE_FOLDER)}/`;
    if (scope === 'loaders') return ['^node:(tsbug|internal/(modules|source_map|bootstrap|deps/cjs))', LOADERS, own];
    // By the package alone, as a URL may spell the folders above it in another way.
    const names = [...this.opened].map((folder) => withSlashes(folder).replace(/^.*(?=\/node_modules\/)/, ''));
    const open = names.map((name) => `(?!.*${urlPattern(name)}/(?!node_modules/))`).join('');
    return [
      `^(?!${REQUEST_SCRIPT})node:`,
      '^wasm:',
      STAND_INS,
      LOADERS,
      own,
      ...(this.skipsAllDependencies ? [`^${open}(?!webpack.*!.).*/node_modules/`] : []),
    ];
  }
}

function expand(glob: string, scan: (typeof Picomatch)['scan']): string[] {
  const bare = withSlashes(glob).replace(/\/$/, '');
  const whole = !bare.includes('/')
    ? [`**/${bare}`]
    : bare.startsWith('**')
      ? [bare]
      : isAbsolute(bare)
        ? [bare, throughLinks(bare, scan(bare).base)]
        : [`${escaped(workingFolder())}/${bare.replace(/^\.\//, '')}`];
  return whole.flatMap((each) => [each, `${each}/**`]);
}

/** Files go by their true paths, and on macOS even /tmp is a link. `base` is the part before any wildcard. */
function throughLinks(glob: string, base: string): string {
  const real = canonicalPath(base);
  return real === base ? glob : escaped(real) + glob.slice(base.length);
}

function escaped(folder: string): string {
  return withSlashes(folder)
    .replace(/\/$/, '')
    .replace(/[()[\]{}*?!+@|]/g, '\\$&');
}
