import { basename } from 'node:path';
import {
  type BreakLocation,
  type CompiledScript,
  findStops,
  generatedSpan,
  isDependency,
  type LineStop,
  matchReturnBefore,
  matchUnit,
  mayBeBuiltFrom,
  type Node,
  type Place,
  type SourceFile,
  unitAt,
} from '../../sources';
import { remember } from '../../support/lazy';
import { isMachinery } from '../../support/machinery';
import { comparable } from '../../support/platform/paths';
import type { Script } from './script';

// A stop is near the start of its unit, and the rest of a unit may be a whole program.
const REACH = 500;

const fileNames = new WeakMap<Script, Set<string>>();
const stopsByPath = new WeakMap<Script, Map<string, Promise<LineStop[]>>>();
const stopsByOwner = new WeakMap<Node, Promise<LineStop[]>>();
const stopsByOffset = new WeakMap<Script, Map<number, Promise<LineStop | undefined>>>();

/** The line stop at an offset where V8 has paused, if it is one. */
export function lineStopAt(
  script: Script,
  code: CompiledScript,
  offset: number,
  isReturning: boolean,
): Promise<LineStop | undefined> {
  const known = remember(stopsByOffset, script, () => new Map<number, Promise<LineStop | undefined>>());
  return remember(known, isReturning ? -offset : offset, async () => {
    const match = (isReturning ? matchReturnBefore : matchUnit)(code, offset);
    if (!match) return undefined;
    const mapped = code.isMapped ? generatedSpan(code, match.file, match.source.span) : undefined;
    const start = Math.min(match.generated.span.start, mapped?.start ?? offset);
    const end = Math.min(match.generated.span.end, offset + REACH) + 1;
    return findStops(code, await script.breakLocations({ start, end })).find(
      (stop) => stop.offset === offset && stop.isAtReturn === isReturning,
    );
  });
}

/** All line stops of the script's sources that are not skipped, or only those inside `owner`. */
export async function userStopsIn(
  script: Script,
  isSkipped: (path: string) => boolean,
  owner?: Node,
): Promise<LineStop[]> {
  if (script.isAllOf(isSkipped)) return [];
  const code = await script.load();
  if (owner)
    return (await remember(stopsByOwner, owner, () => stopsInside(script, code, owner))).filter(
      ({ path }) => !isSkipped(path),
    );
  const known = remember(stopsByPath, script, () => new Map<string, Promise<LineStop[]>>());
  const stopsOf = async (path: string): Promise<LineStop[]> => {
    const file = code.file(path);
    const span = file && generatedSpan(code, file, { start: 0, end: file.text.length });
    return span ? findStops(code, await script.breakLocationsToFill(span)).filter((stop) => stop.file === file) : [];
  };
  const paths = [...new Set(code.paths)].filter((path) => !isSkipped(path));
  return (await Promise.all(paths.map((path) => remember(known, path, () => stopsOf(path))))).flat();
}

async function stopsInside(script: Script, code: CompiledScript, owner: Node): Promise<LineStop[]> {
  // The code around it may pause at either end.
  const isOwn = ({ offset, isAtReturn }: LineStop): boolean => {
    const unit = unitAt(code.syntax().program, offset - Number(isAtReturn));
    return unit !== undefined && (unit.node === owner || unit.ancestors.includes(owner));
  };
  return findStops(code, await script.breakLocations({ start: owner.start, end: owner.end + 1 })).filter(isOwn);
}

/** Where V8 can pause for a place of a source. A bundle may hold several copies of it. */
export async function offsetsOf(
  script: Script,
  code: CompiledScript,
  file: SourceFile,
  place: Place,
): Promise<number[]> {
  const { start, end } = place.span;
  const span = generatedSpan(code, file, { start, end: Math.min(end, start + REACH) });
  if (!span) return [];
  const last = code.mappingsIn(file, { start, end: Math.min(end, start + REACH) }).at(-1)?.generated ?? span.start;
  const locations = await script.breakLocations({
    start: span.start,
    end: Math.min(span.end, Math.max(last, span.start) + REACH) + 1,
  });
  if (place.unit) {
    return findStops(code, locations).flatMap(({ unit, offset }) => (unit.node === place.unit?.node ? [offset] : []));
  }
  const isOnLine = ({ offset, type }: BreakLocation): boolean => {
    const origin = code.originOf(offset);
    return (
      type === 'call' &&
      origin?.file === file &&
      origin.offset >= start &&
      file.positionOf(origin.offset).line === place.line
    );
  };
  return locations
    .filter(isOnLine)
    .slice(0, 1)
    .map(({ offset }) => offset);
}

/** A quick test that may err on the side of yes, for a path or the trailing part of one. */
export function mayHold(script: Script, wanted: string): boolean {
  if (script.fetching || isDependency(script.path)) return true;
  const names = remember(
    fileNames,
    script,
    () => new Set([script.path, ...script.paths].map((path) => comparable(basename(path)))),
  );
  return names.has(comparable(basename(wanted)));
}

/** The paths of a script that may be the wanted one. A dependency's map is read only if that is likely. */
export function candidatePaths(script: Pick<Script, 'path' | 'paths'>, wanted: string): string[] {
  if (isMachinery(script.path)) return [];
  if (isDependency(script.path) && !mayBeBuiltFrom(script.path, wanted)) return [];
  // A URL that names no file has no lines of its own to break on.
  return script.path.includes('://') ? script.paths : [...new Set([...script.paths, script.path])];
}
