import { basename, isAbsolute } from 'node:path';
import { findFunctions, fitsPath, isDependency, projectFiles, readSource } from '../../sources';
import type { Unbound } from '../model/events';
import type { NumberedList } from '../model/numbered-list';
import type { Breakpoint } from '../model/requests';
import type { SkipRules } from '../model/skip-rules';
import type { Script } from '../v8/script';
import { candidatePaths } from '../v8/script-index';
import { readSourceFile } from '../v8/files/source-on-disk';

type Loaded = Pick<Script, 'path' | 'paths'>;

interface Wishes {
  breakpoints: NumberedList<Breakpoint>;
  skip: SkipRules;
  isActive(breakpoint: Breakpoint): boolean;
}

/** What has loaded and what has bound during one run of the program, in any of its processes. */
export class Bindings {
  /** The last of each path, as a watcher loads the same files again and again. */
  private readonly scripts = new Map<string, Loaded>();
  private readonly tried = new Set<Breakpoint>();
  private readonly bound = new Set<Breakpoint>();

  constructor(private readonly plan: Wishes) {}

  noteScript(script: Script): void {
    this.scripts.set(script.path, script);
  }

  /** A script keeps all of its thread alive, and a test runner starts hundreds of threads. */
  noteThreadEnd(scripts: Iterable<Script>): void {
    const isAnyUnbound = this.plan.breakpoints.all().some((each) => !this.bound.has(each));
    for (const script of scripts) {
      const { path } = script;
      if (this.scripts.get(path) !== script) continue;
      this.scripts.set(path, { path, paths: isAnyUnbound && !isDependency(path) ? script.paths : [path] });
    }
  }

  /** A script that has the breakpoint's file was searched for its place. */
  noteTried(breakpoint: Breakpoint): void {
    this.tried.add(breakpoint);
  }

  /** Whether that is the first time. */
  noteBound(breakpoint: Breakpoint): boolean {
    return this.bound.size < this.bound.add(breakpoint).size;
  }

  /** For the end of the run. */
  unbound(): Unbound[] {
    const waiting = this.plan.breakpoints.all().filter((each) => each.isEnabled && !this.bound.has(each));
    return waiting.flatMap((breakpoint) => this.explain(breakpoint) ?? []);
  }

  private explain(breakpoint: Breakpoint): Unbound | undefined {
    const { location } = breakpoint;
    const loaded = this.loadedPaths(location.file);
    if (loaded.length === 0 && location.file !== undefined) return this.explainAbsence(breakpoint, location.file);
    if (location.kind === 'function' && !loaded.some((path) => mayDeclare(path, location.name)))
      return { breakpoint, cause: this.scripts.size === 0 ? 'no-process' : 'no-function' };
    // Its file may have come when stops were no longer wanted.
    if (!this.plan.isActive(breakpoint)) return undefined;
    return { breakpoint, cause: this.tried.has(breakpoint) ? 'no-code' : 'loaded-before' };
  }

  private explainAbsence(breakpoint: Breakpoint, file: string): Unbound {
    const isOnDisk = isAbsolute(file)
      ? readSource(file) !== undefined
      : projectFiles(process.cwd()).some((path) => fitsPath(file, path));
    // The disk of a remote program is not this one, and the files of packages are not searched.
    if (!isOnDisk) return { breakpoint, cause: 'no-file' };
    if (this.scripts.size === 0) return { breakpoint, cause: 'no-process' };
    const compiled = this.ownScripts().find(
      ({ path, paths }) => !/\.[cm]?js$/.test(file) && stemOf(path) === stemOf(file) && paths.join() === path,
    );
    return compiled ? { breakpoint, cause: 'no-map', script: compiled.path } : { breakpoint, cause: 'not-loaded' };
  }

  private loadedPaths(wanted: string | undefined): string[] {
    if (wanted === undefined) return [...new Set(this.ownScripts().flatMap(({ paths }) => paths))];
    return [...this.scripts.values()].flatMap((script) =>
      candidatePaths(script, wanted).filter((path) => fitsPath(wanted, path)),
    );
  }

  private ownScripts(): Loaded[] {
    return [...this.scripts.values()].filter(({ path }) => !this.plan.skip.isSkippedForGood(path));
  }
}

function mayDeclare(path: string, name: string): boolean {
  const file = readSourceFile(path);
  return file !== undefined && findFunctions(file, name).length > 0;
}

function stemOf(path: string): string {
  return basename(path).replace(/\.[^.]*$/, '');
}
