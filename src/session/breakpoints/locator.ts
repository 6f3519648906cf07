import { isAbsolute, normalize, resolve } from 'node:path';
import type { Candidate } from '../../protocol';
import {
  canonicalPath,
  findFunctions,
  fitsPath,
  type FoundFunction,
  functionAround,
  isDependency,
  isSameText,
  outerFunctionNames,
  placesFrom,
  projectFiles,
  readSource,
  type SourceFile,
  spelledPathOf,
} from '../../sources';
import { comparable, withSlashes, workingFolder } from '../../support/platform/paths';
import { withHome } from '../../support/platform/user-files';
import type { Evaluation } from '../evaluate/evaluation';
import { type Location, locationOf } from '../model/requests';
import { SessionError } from '../model/session-error';
import type { SkipRules } from '../model/skip-rules';
import type { Script } from '../v8/script';
import { candidatePaths } from '../v8/script-index';
import { readSourceFile } from '../v8/files/source-on-disk';
import type { Thread } from '../v8/thread';

export interface Resolved {
  /** With a whole path, unless its file is not known yet. */
  location: Location;
  file?: SourceFile;
  /** The line that it names, and the first one from there that has code. */
  line?: number;
  codeLine?: number;
}

export interface Surroundings {
  threads: Thread[];
  skip: SkipRules;
  currentPath?: string;
  /** Present at a stop, where a name can be looked up. */
  evaluation?: { thread: Thread; evaluation: Evaluation };
}

/** Finds the file and the line that the user means. */
export class Locator {
  constructor(private readonly around: Surroundings) {}

  async resolve(location: Location): Promise<Resolved> {
    if (location.kind === 'function') return this.resolveFunction(location);
    const named = location.file ?? this.around.currentPath;
    if (named === undefined) throw new SessionError({ code: 'no-current-file' });
    const path = this.findPath(named);
    const { line, column } = location;
    const file = await this.fileWithLine(path, line);
    if (!file) return { location: { ...location, file: path } };
    const { count } = file.lines;
    if (line > count) throw new SessionError({ code: 'past-end', path, lineCount: count });
    const [place] = placesFrom(file, line, column);
    // What does not parse may be mended before it loads.
    const codeLine = place?.line ?? (file.syntax().errors.length > 0 ? line : undefined);
    return { location: { ...location, file: path }, file, line, codeLine };
  }

  /** A whole path, or the name as it is if no known file fits. */
  findPath(name: string): string {
    const spelled = withHome(spelledPathOf(name));
    const exact = canonicalPath(resolve(spelled));
    const loaded = (wanted: string): string[] =>
      this.scripts().flatMap((script) => candidatePaths(script, wanted).filter((path) => fitsPath(wanted, path)));
    // A remote program has paths of its own, so a file here is no candidate.
    const isRemote = this.around.threads.some(({ link }) => 'isRemote' in link && link.isRemote === true);
    if (
      (!isRemote && readSource(exact) !== undefined) ||
      isAbsolute(spelled) ||
      (!isRemote && /^\.\.?\//.test(withSlashes(spelled)))
    )
      return exact;
    const tail = normalize(spelled);
    const fitting = [
      ...new Set([
        ...loaded(tail),
        ...(isRemote ? [] : projectFiles(workingFolder())).filter((path) => fitsPath(tail, path)).map(canonicalPath),
      ]),
    ];
    const own = fitting.filter((path) => !isDependency(path));
    const candidates = own.length > 0 ? own : fitting;
    // A disk may tell cases apart on a system that usually does not.
    const asTyped = candidates.filter((path) => path.endsWith(tail));
    return onlyPath(name, asTyped.length > 0 && differOnlyInCase(candidates) ? asTyped : candidates) ?? tail;
  }

  /** The text that runs, or else the one on disk. */
  async file(path: string): Promise<SourceFile | undefined> {
    const script = this.scripts().findLast((candidate) => candidatePaths(candidate, path).includes(path));
    const code = script && (script.paths.includes(path) ? await script.load() : await script.loadUnmapped());
    return code?.file(path) ?? readSourceFile(path);
  }

  async functionsOfCurrentFile(): Promise<string[]> {
    const { currentPath } = this.around;
    const file = currentPath === undefined ? undefined : await this.file(currentPath);
    return file ? outerFunctionNames(file) : [];
  }

  /** The user's files that have loaded. */
  loadedPaths(): string[] {
    const { skip } = this.around;
    const own = this.scripts().filter(({ path }) => !skip.isSkipped(path));
    return [...new Set(own.flatMap(({ paths }) => paths))].filter((path) => !skip.isSkipped(path));
  }

  /** The file on disk, if it alone has the line: it may be about to be reloaded, or only a part of it has run. */
  private async fileWithLine(path: string, line: number): Promise<SourceFile | undefined> {
    const file = await this.file(path);
    if (!file || (file.covers(line) && !placesFrom(file, line).next().done)) return file;
    const isRemote = this.around.threads.some(({ files }) => files);
    const written = isRemote ? undefined : readSourceFile(path);
    return written && (file.part || !isSameText(written.text, file.text)) ? written : file;
  }

  private async resolveFunction({ name, file: named }: Extract<Location, { kind: 'function' }>): Promise<Resolved> {
    const { currentPath } = this.around;
    const wanted = named === undefined ? undefined : this.findPath(named);
    // Before the program has loaded, the current file is the entry, which may be a compiler's output.
    const isWritten = ({ file }: FoundFunction): boolean =>
      wanted !== undefined || !/^\/\/# sourceMappingURL=/m.test(file.text);
    const here = (await this.functionsIn([wanted ?? currentPath ?? ''], name)).filter(isWritten);
    if (wanted !== undefined && here.length === 0 && (await this.file(wanted)))
      throw new SessionError({ code: 'no-function', name, path: wanted });
    const inScope = here.length === 0 && wanted === undefined ? await this.functionInScope(name) : undefined;
    if (inScope) return inScope;
    const found = here.length > 0 || wanted !== undefined ? here : await this.functionsIn(this.loadedPaths(), name);
    if (found.length > 1)
      throw new SessionError({ code: 'ambiguous-location', name, candidates: found.map(candidateOf) });
    const [chosen] = found;
    return chosen ? resolvedAt(chosen) : { location: { kind: 'function', name, file: wanted } };
  }

  private async functionsIn(paths: string[], name: string): Promise<FoundFunction[]> {
    const files = await Promise.all(paths.map((path) => this.file(path)));
    return files.flatMap((file) => (file ? findFunctions(file, name) : []));
  }

  /** A name that means a function here: an import, an inherited method, or a function of a package. */
  private async functionInScope(name: string): Promise<Resolved | undefined> {
    if (!this.around.evaluation) return undefined;
    const { thread, evaluation } = this.around.evaluation;
    const objectId = (await evaluation.peek(name.replace('#', '.prototype.')))?.object.objectId;
    if (objectId === undefined) return undefined;
    const { internalProperties } = await thread.connection.send('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    const start = internalProperties?.find((property) => property.name === '[[FunctionLocation]]')?.value?.value as
      { scriptId: string; lineNumber: number; columnNumber: number } | undefined;
    const script = start && thread.scripts.get(start.scriptId);
    if (!script || script.url.startsWith('node:')) return undefined;
    const code = await script.load();
    const origin = code.originOf(script.offsetOf(code, start));
    const found = origin && functionAround(origin.file, origin.offset);
    return found && resolvedAt(found);
  }

  private scripts(): Script[] {
    return this.around.threads.flatMap(({ scripts }) => [...scripts.values()]);
  }
}

export function onlyPath(name: string, paths: string[]): string | undefined {
  if (paths.length <= 1) return paths[0];
  throw new SessionError({ code: 'ambiguous-location', name, candidates: paths.sort().map((path) => ({ path })) });
}

function differOnlyInCase(paths: string[]): boolean {
  return new Set(paths.map(comparable)).size === 1;
}

function candidateOf({ name, file, line, first }: FoundFunction): Candidate {
  const isUnique = name !== undefined && findFunctions(file, name).length === 1;
  return {
    path: file.path,
    function: { name, line, isUnique, start: { line: first?.line ?? line, column: first?.column } },
  };
}

function resolvedAt(found: FoundFunction): Resolved {
  const { file, line, first } = found;
  return { location: locationOf(candidateOf(found)) as Location, file, line, codeLine: first?.line };
}
