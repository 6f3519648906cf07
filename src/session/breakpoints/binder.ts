import {
  ALWAYS,
  breakpointCode,
  CheckpointSpots,
  choicesFor,
  companionOf,
  type CompiledScript,
  fitsInto,
  fitsPath,
  functionOf,
  generatorsIn,
  inheritedName,
  isDependency,
  isFunction,
  isGenerated,
  languageOf,
  type LineStop,
  matchReturnBefore,
  MOST_TRANSFORMED,
  type Names,
  namesAt,
  type Node,
  ownAncestors,
  ownPlaces,
  type Place,
  type SourceFile,
  statementHiding,
  topLevelPlaces,
  unitAt,
} from '../../sources';
import { lazy, remember } from '../../support/lazy';
import type { Plan } from '../model/plan';
import type { Breakpoint, Location } from '../model/requests';
import { callPlacesOf } from '../record/call-places';
import type { Probe } from '../v8/probes';
import type { Script } from '../v8/script';
import { candidatePaths, offsetsOf, userStopsIn } from '../v8/script-index';
import { mismatchOf } from '../v8/files/source-on-disk';
import type { Thread } from '../v8/thread';
import { linesOf } from './known-lines';
import { lineCode } from './line-code';
import { workOf } from './probe-code';
import { mayHaveRun } from './running-code';

// Compilers move imports to the top, so the first statement as written need not be the first to run.
const ENTRY_PLACES = 3;

const generatorStarts = new WeakMap<CompiledScript, Promise<number[]>>();
const spots = new WeakMap<CompiledScript, CheckpointSpots>();

export function ownerOf({ id }: { id: number }): string {
  return `breakpoint ${id}`;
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
      if (!file) continue;
      this.plan.bindings.noteTried(breakpoint);
      // A dev server loads its old chunk, and patches it in memory. A stop in the old code would still warn.
      const mismatch =
        breakpoint.location.file === undefined || isGenerated(script.path) ? undefined : mismatchOf(file);
      if (mismatch !== undefined) this.plan.notifier.warnOnce(mismatch);
      const choices = choicesFor(breakpoint.location, file);
      if (choices.length === 0) this.explainIfInherited(breakpoint, file);
      for (const places of choices) await this.bindFirst(breakpoint, script, code, file, places);
    }
  }

  async bindLines(script: Script, only?: Node): Promise<void> {
    const { plan, thread } = this;
    const isSkipped = (path: string): boolean => plan.skip.isSkippedForGood(path);
    const make = (): Promise<Probe[]> => this.lineProbes(script, only);
    // V8 no longer lists all the places of a script that has run.
    const isWhole = !only && thread.link.isWaiting && !mayHaveRun(script) && !script.isAllOf(isSkipped);
    if (!isWhole || !plan.fitsCheckpoints()) return thread.probes.add('lines', script, await make());
    const code = await script.load();
    const sources = [...new Set(code.paths)].filter((path) => !isSkipped(path));
    const version = JSON.stringify([plan.lineWork(), thread.identity?.nodeMajor, script.start, sources]);
    thread.probes.add('lines', script, await linesOf(code, version, sources, make));
  }

  private async lineProbes(script: Script, only?: Node): Promise<Probe[]> {
    const { plan } = this;
    const stops = await userStopsIn(script, (path) => plan.skip.isSkippedForGood(path), only);
    const places = plan.isRecordingNow() && script.code ? callPlacesOf(script.code, stops) : undefined;
    const reads = !plan.fitsCheckpoints() ? undefined : plan.isRecordingNow() ? 'locals' : 'nothing';
    return stops.flatMap((stop): Probe[] => {
      const names = lazy(() => this.namesAt(script.code as CompiledScript, stop.offset));
      // Any condition there would abort the process.
      if (isInClassInitialiser(stop) && names().abortsOnEvaluation) return [];
      return [{ offset: stop.offset, code: lineCode(plan, stop, names, places?.get(stop)), reads }];
    });
  }

  /** The first stops of each function and of the top level, and all stops of a function that can be resumed. */
  async bindEntries(script: Script, only?: Node): Promise<void> {
    const seen = new Map<unknown, number>();
    const stops = (await userStopsIn(script, (path) => this.plan.skip.isSkipped(path), only)).filter(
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

  /** The first stops of each generator. */
  async bindGenerators(script: Script): Promise<void> {
    const { skip } = this.plan;
    if (script.isAllOf((path) => skip.isSkipped(path)) || !(await script.mayYield())) return;
    const code = await script.load();
    const files = [...new Set(code.paths)].flatMap((path) => (skip.isSkipped(path) ? [] : (code.file(path) ?? [])));
    const offsets = await remember(generatorStarts, code, async () => {
      const work = files.flatMap((file) =>
        generatorsIn(file).flatMap((node) =>
          ownPlaces(file, node)
            .slice(0, ENTRY_PLACES)
            .map((place) => offsetsOf(script, code, file, place)),
        ),
      );
      return (await Promise.all(work)).flat();
    });
    this.thread.probes.add(
      'entries',
      script,
      offsets.map((offset) => ({ offset })),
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

  private explainIfInherited({ id, location, place }: Breakpoint, file: SourceFile): void {
    const inherited = location.kind === 'function' && !place ? inheritedName(file, location.name) : undefined;
    if (inherited !== undefined)
      this.plan.notifier.warnOnce({ code: 'inherited-method', id, path: file.path, inherited });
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
      const body = companionOf(breakpoint.location, file, place);
      if (body) offsets.push(...(await offsetsOf(script, code, file, body)));
      const named = await script.load();
      const work = workOf(breakpoint);
      const probes = offsets.map((offset): Probe => {
        const names = (): Names => this.namesAt(named, offset);
        const code = work && breakpointCode(work, names, this.plan.promptVariables.names(), { path, line: place.line });
        const mayBeCompiledIn =
          code !== undefined &&
          place.unit !== undefined &&
          this.thread.link.isWaiting &&
          this.plan.preferences.checkpoints;
        return {
          offset,
          code,
          reads: 'what-user-wrote',
          gainsByRestart: mayBeCompiledIn ? lazy(() => wouldFit(named, offset, code)) : undefined,
        };
      });
      this.thread.probes.add(ownerOf(breakpoint), script, probes);
      return this.bound(breakpoint, path, place.line);
    }
    if (breakpoint.id > 0 && !this.thread.probes.has(ownerOf(breakpoint))) {
      this.plan.notifier.warnOnce({ code: 'no-code-runs', id: breakpoint.id, path });
    }
  }

  private bound(breakpoint: Breakpoint, path: string, line: number): void {
    const { id, place } = breakpoint;
    const isFirst = this.plan.bindings.noteBound(breakpoint);
    const hasMoved = place?.path !== path || place.line !== line;
    breakpoint.place = { path, line };
    if (breakpoint.isAnnounced && (isFirst || hasMoved))
      this.plan.notifier.send({ kind: 'bound', id, path, line, hasMoved });
  }
}

function isInClassInitialiser({ unit }: LineStop): boolean {
  return [unit.node, ...ownAncestors(unit)].some(({ type }) => type === 'PropertyDefinition' || type === 'StaticBlock');
}

/** Whether the code would get a checkpoint, if its script were loaded now. */
function wouldFit(script: CompiledScript, offset: number, code: string): boolean {
  if (isDependency(script.path) || script.text.length > MOST_TRANSFORMED) return false;
  const { program } = script.syntax();
  const unit = unitAt(program, offset);
  // A loader that compiles TypeScript also has stack traces go through its maps.
  const mayShift = script.isMapped && languageOf(script.path) !== 'jsx';
  if (!unit || !fitsInto(code, unit)) return false;
  return (
    remember(spots, script, () => new CheckpointSpots(script.text, program, mayShift)).before(unit, true) !== undefined
  );
}
