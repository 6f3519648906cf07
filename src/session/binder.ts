import { isAbsolute } from 'node:path';
import type { CompiledScript } from '../sources/compiled-script';
import { findFunctions } from '../sources/functions';
import { statementHiding } from '../sources/control-flow';
import { type LineStop, matchReturnBefore } from '../sources/line-stops';
import { ALWAYS } from '../sources/line-visit';
import { type Names, namesAt } from '../sources/names/names';
import { bodyOnSameLine, type Place, placesFrom, topLevelPlaces } from '../sources/places';
import type { SourceFile } from '../sources/source-file';
import { isFunction } from '../sources/syntax';
import { ownAncestors, ownerOf as functionOf } from '../sources/units';
import { lazy } from '../support/lazy';
import type { Breakpoint, Location, Plan } from './plan';
import { lineCode } from './line-code';
import { breakpointCode } from './probe-code';
import type { Script } from './script';
import { candidatePaths, offsetsOf, userStopsIn } from './script-index';
import type { Thread } from './thread';

// A compiler may have dropped a statement or two. Further on, a breakpoint would be somewhere else than was meant.
const PLACES_TO_TRY = 20;
// Compilers move imports to the top, so the first statement as written need not be the first to run.
const ENTRY_PLACES = 3;

export function ownerOf({ id }: { id: number }): string {
  return `breakpoint ${id}`;
}

/** Whether `wanted` is the path, or a trailing part of it. */
export function fitsPath(wanted: string, path: string): boolean {
  return path === wanted || (!isAbsolute(wanted) && path.endsWith(`/${wanted}`));
}

/** Turns the plan into probes in the scripts of one thread. The caller applies them. */
export class Binder {
  constructor(
    private readonly thread: Thread,
    private readonly plan: Plan,
  ) {}

  async bindBreakpoint(breakpoint: Breakpoint, script: Script): Promise<void> {
    for (const path of this.pathsFor(breakpoint.location, script)) {
      const mapped = await script.load();
      const code = mapped.paths.includes(path) ? mapped : await script.loadUnmapped();
      const file = code.file(path);
      if (file)
        for (const places of choicesFor(breakpoint.location, file))
          await this.bindFirst(breakpoint, script, code, file, places);
    }
  }

  async bindLines(script: Script): Promise<void> {
    const { plan } = this;
    const stops = await userStopsIn(script, (path) => plan.skip.isSkippedForGood(path));
    const probes = stops.flatMap((stop) => {
      const names = lazy(() => this.namesAt(script.code as CompiledScript, stop.offset));
      // Any condition there would abort the process.
      if (isInClassInitialiser(stop) && names().abortsOnEvaluation) return [];
      return [{ offset: stop.offset, code: lineCode(plan, stop, names) }];
    });
    this.thread.probes.add('lines', script, probes);
  }

  /** The first stops of each function and of the top level, and all stops of a function that can be resumed. */
  async bindEntries(script: Script): Promise<void> {
    const seen = new Map<unknown, number>();
    const stops = (await userStopsIn(script, (path) => this.plan.skip.isSkipped(path))).filter(
      ({ unit, file, newFrom }) => {
        const owner = functionOf(unit);
        const count = seen.get(owner ?? file) ?? 0;
        seen.set(owner ?? file, newFrom === ALWAYS ? ENTRY_PLACES : count + 1);
        const canResume = owner ? isFunction(owner) && (owner.async || owner.generator) : file.text.includes('await');
        return canResume || count < ENTRY_PLACES;
      },
    );
    this.thread.probes.add(
      'entries',
      script,
      stops.map(({ offset }) => ({ offset })),
    );
  }

  async bindEntry(script: Script): Promise<void> {
    if (script.path !== this.plan.entryPath) return;
    const code = await script.load();
    // A bundle ends with its entry.
    for (const path of code.pathsByLastCode().filter((path) => !this.plan.skip.isSkipped(path))) {
      const file = code.file(path);
      const offsets: number[] = [];
      for (const place of file ? topLevelPlaces(file) : []) {
        if (file && offsets.length < ENTRY_PLACES) offsets.push(...(await offsetsOf(script, code, file, place)));
      }
      if (offsets.length > 0)
        return this.thread.probes.add(
          'entry',
          script,
          offsets.map((offset) => ({ offset })),
        );
    }
  }

  private namesAt(code: CompiledScript, offset: number): Names {
    const isReturning = matchReturnBefore(code, offset) !== undefined && !statementHiding(code, offset);
    return namesAt(code, offset, { isReturning, nodeMajor: this.thread.identity?.nodeMajor });
  }

  private pathsFor({ file }: Location, script: Script): string[] {
    if (file !== undefined) return candidatePaths(script, file).filter((path) => fitsPath(file, path));
    const { skip } = this.plan;
    return skip.isSkippedForGood(script.path) ? [] : script.paths.filter((path) => !skip.isSkippedForGood(path));
  }

  private async bindFirst(
    breakpoint: Breakpoint,
    script: Script,
    code: CompiledScript,
    file: SourceFile,
    places: Place[],
  ): Promise<void> {
    const { path } = file;
    for (const place of places) {
      const offsets = await offsetsOf(script, code, file, place);
      if (offsets.length === 0) continue;
      const { location } = breakpoint;
      const body = location.kind === 'line' && location.column === undefined ? bodyOnSameLine(file, place) : undefined;
      if (body) offsets.push(...(await offsetsOf(script, code, file, body)));
      const named = await script.load();
      const probes = offsets.map((offset) => ({
        offset,
        code: breakpointCode(this.plan, breakpoint, () => this.namesAt(named, offset), path, place.line),
      }));
      this.thread.probes.add(ownerOf(breakpoint), script, probes);
      return this.bound(breakpoint, path, place.line);
    }
    if (breakpoint.id > 0 && !this.thread.probes.has(ownerOf(breakpoint))) {
      this.plan.warnOnce(`Breakpoint ${breakpoint.id} cannot stop in ${path}: no code runs there.`);
    }
  }

  private bound(breakpoint: Breakpoint, path: string, line: number): void {
    const { id, place } = breakpoint;
    if (place?.path === path && place.line === line) return;
    breakpoint.place = { path, line };
    if (breakpoint.isAnnounced) this.plan.notify({ kind: 'bound', id, path, line });
  }
}

function isInClassInitialiser({ unit }: LineStop): boolean {
  return [unit.node, ...ownAncestors(unit)].some(({ type }) => type === 'PropertyDefinition' || type === 'StaticBlock');
}

/** For each spot that a location names in a file, the places to try in turn. */
function choicesFor(location: Location, file: SourceFile): Place[][] {
  if (location.kind === 'function') {
    return findFunctions(file, location.name).map(({ first, node }) =>
      first ? nextPlaces(file, first.line, first.column).filter(({ span }) => span.start < node.end) : [],
    );
  }
  return [nextPlaces(file, location.line, location.column)];
}

function nextPlaces(file: SourceFile, line: number, column?: number): Place[] {
  const places: Place[] = [];
  for (const place of placesFrom(file, line, column)) if (places.push(place) >= PLACES_TO_TRY) break;
  const [first, ...later] = places;
  const owner = first?.unit && functionOf(first.unit);
  return first ? [first, ...later.filter(({ unit }) => unit && (!first.unit || functionOf(unit) === owner))] : [];
}
