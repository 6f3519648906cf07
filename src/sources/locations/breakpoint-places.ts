// The places of a source that a breakpoint's location means.
import { basename, isAbsolute } from 'node:path';
import { canonicalPath, comparable, endsWithPath, IGNORES_CASE } from '../../support/platform/paths';
import { functionOf } from '../steps/units';
import type { SourceFile } from '../text/source-file';
import { findFunctions } from './functions';
import { bodyOnSameLine, type Place, placesFrom } from './places';

export type BreakpointLocation =
  { kind: 'line'; file?: string; line: number; column?: number } | { kind: 'function'; name: string; file?: string };

// A compiler may have dropped a statement or two. Further on, a breakpoint would be somewhere else than was meant.
const PLACES_TO_TRY = 20;

/** Whether `wanted` is the path, or a trailing part of it. */
export function fitsPath(wanted: string, path: string): boolean {
  if (path === wanted) return true;
  if (!isAbsolute(wanted)) return endsWithPath(path, wanted);
  if (!IGNORES_CASE || comparable(basename(path)) !== comparable(basename(wanted))) return false;
  // A file that was named before it existed has the spelling that was typed.
  return canonicalPath(wanted) === canonicalPath(path);
}

/** For each spot that a location names in a file, the places to try in turn. */
export function choicesFor(location: BreakpointLocation, file: SourceFile): Place[][] {
  if (location.kind === 'function') {
    return findFunctions(file, location.name).map(({ first, node }) =>
      first ? nextPlaces(file, first.line, first.column).filter(({ span }) => span.start < node.end) : [],
    );
  }
  return file.covers(location.line) ? [nextPlaces(file, location.line, location.column)] : [];
}

/** The second place at which a breakpoint on `place` stops, if it has one. */
export function companionOf(location: BreakpointLocation, file: SourceFile, place: Place): Place | undefined {
  return location.kind === 'line' && location.column === undefined ? bodyOnSameLine(file, place) : undefined;
}

function nextPlaces(file: SourceFile, line: number, column?: number): Place[] {
  const places: Place[] = [];
  for (const place of placesFrom(file, line, column)) if (places.push(place) >= PLACES_TO_TRY) break;
  const [first, ...later] = places;
  const owner = first?.unit && functionOf(first.unit);
  return first ? [first, ...later.filter(({ unit }) => unit && (!first.unit || functionOf(unit) === owner))] : [];
}
