import { isAbsolute } from 'node:path';
import type { Protocol } from 'devtools-protocol';
import { type Connection, ProtocolError, unlessThereIsOne } from '../../inspector';
import {
  type BreakLocation,
  CompiledScript,
  folderOf,
  isDependency,
  isGenerated,
  languageOf,
  pathOfScript,
  readSource,
  type SourceFile,
  type SourceMap,
  type Span,
  spelledPathOf,
  type ZeroBased,
} from '../../sources';
import { statusOf } from '../../support/files/file-status';
import { lazy } from '../../support/lazy';
import { isMachinery, isNameless, unmaskedPath } from '../../support/machinery';
import type { AgentHandle } from './agent-handle';
import { allBreakLocations } from './break-locations';
import { type MapHost, mapReader } from './files/script-map';
import { compareWithDisk, type Provenance } from './files/source-on-disk';

export interface ScriptHost extends MapHost {
  connection: Connection;
  agent: AgentHandle;
  mainContextId(): number;
  /** Whether V8 reports scripts as they come, and no longer those that were there before the debugger. */
  isUpToDate(): boolean;
}

export type ScriptFacts = Pick<
  Protocol.Debugger.ScriptParsedEvent,
  | 'scriptId'
  | 'url'
  | 'length'
  | 'executionContextId'
  | 'sourceMapURL'
  | 'hasSourceURL'
  | 'startLine'
  | 'startColumn'
  | 'isModule'
>;

// A larger script's map is never read from end to end.
const CHECKED_WHOLE = 300_000;
// A file's times come from a coarser clock, and it is read some time before V8 reports its script.
const CLOCK_SLACK = 1000;

/** A script that V8 has reported. Its map and its text are fetched when they are first needed. */
export class Script {
  readonly id: string;
  readonly url: string;
  /** It changes only if the text, once loaded, shows that the script has borrowed its name. */
  path: string;
  readonly isModule: boolean;
  /** False if a tool has compiled it, through `vm` or `eval`. */
  isOfNodesLoader: boolean;
  readonly contextId: number;
  readonly length: number;
  /** It is of Node's start-up snapshot, whose scripts name no context. */
  readonly isInSnapshot: boolean;
  /** The text is here. Until `load` has resolved, there is none. */
  code?: CompiledScript;
  /** For a remote script: set until its map and its sources have come. */
  fetching?: Promise<void>;
  readonly start: ZeroBased;
  private readonly provenance: Provenance;
  private readonly textAtLoad?: string;
  private readonly map: () => SourceMap | undefined;
  /** Asked of V8, so that the text need not be fetched. */
  readonly mayYield = lazy(async () => {
    const request = { scriptId: this.id, query: 'yield', caseSensitive: true };
    const found = await this.host.connection.send('Debugger.searchInContent', request).catch(unlessCollected);
    return found !== undefined && found.result.length > 0;
  });
  /** The sources that V8 was last told to pass over. */
  passedOver: string[] = [];
  private knownText?: string;
  /** What it was before a live edit, and when that was made. */
  replaced?: { script: Script; at: number };
  private loading?: Promise<CompiledScript>;
  private unmapped?: CompiledScript;
  private readonly listedSpans = new Map<string, Span>();

  /**
   * `maker` is the script whose code compiled this one, as a bundle does with `eval`. With `isShown`, code that has
   * no name gets one, and so counts as the user's.
   */
  constructor(
    private readonly host: ScriptHost,
    private readonly event: ScriptFacts,
    maker?: Script,
    isShown = Boolean(event.sourceMapURL),
  ) {
    this.id = event.scriptId;
    this.url = event.url;
    this.length = event.length ?? 0;
    this.isModule = event.isModule === true;
    this.isOfNodesLoader =
      isAbsolute(spelledPathOf(event.url)) && (maker?.url.startsWith('node:internal/modules/') ?? true);
    const named = isShown && isNameless(event.url) ? `<eval ${this.id}>` : event.url;
    const claimed = host.files ? spelledPathOf(named) : pathOfScript(named, maker?.path);
    // Skipping it by that name would also skip the real chunk, whose map leads to the user's files.
    const borrowsName = event.hasSourceURL === true && !event.sourceMapURL && isGenerated(claimed);
    const path = (this.path = borrowsName ? '' : claimed);
    this.isInSnapshot = event.executionContextId === 0;
    this.contextId = event.executionContextId || host.mainContextId();
    const mapUrl = event.sourceMapURL === '' ? undefined : event.sourceMapURL;
    const isFile = isAbsolute(spelledPathOf(event.url));
    const folder = isFile || (isAbsolute(path) && !event.url.includes('://')) ? undefined : folderOf(maker?.path);
    this.map = lazy(mapUrl ? mapReader(host, { path, length: this.length, mapUrl, folder }) : () => undefined);
    const isModuleOfBundle = event.url.startsWith('webpack') && maker !== undefined;
    // Such a bundle is only the frame around the modules that it evaluates.
    if (isModuleOfBundle && maker.paths.join() === maker.path) host.ignore([maker.path]);
    if (!mapUrl && isGenerated(path)) host.ignore([path]);
    this.provenance = {
      builtPath: isModuleOfBundle ? maker.path : path,
      loadedAt: host.isUpToDate() ? Date.now() + 1 : undefined,
    };
    this.start = { lineNumber: event.startLine, columnNumber: event.startColumn };
    // A file that was compiled in memory may be edited later, and its map may not hold its text.
    const isCompiled = languageOf(this.path) !== 'jsx' || mapUrl?.startsWith('data:');
    if (isDependency(this.path)) return;
    if (!host.files && isCompiled) this.textAtLoad = readSource(this.path);
    if (host.files && mapUrl !== undefined)
      this.fetching = host.files.fetchMap(this.path, mapUrl).finally(() => (this.fetching = undefined));
  }

  /** The files that it was made from. */
  get paths(): string[] {
    return (this.fetching ? undefined : this.map()?.paths) ?? [this.path];
  }

  /** Whether all of its code is of skipped files, as in a bundler's chunk of packages. */
  isAllOf(isSkipped: (path: string) => boolean): boolean {
    return isSkipped(this.path) || this.paths.every(isSkipped);
  }

  /** Those that may have changed on disk, or of them only one. */
  pathsEditedSinceLoad(only?: string): string[] {
    const { loadedAt = 0 } = this.provenance;
    if (only !== undefined)
      return this.path === only || (!isMachinery(this.path) && !isDependency(this.path) && this.paths.includes(only))
        ? [only]
        : [];
    return this.paths.filter((path) => isAbsolute(path) && (statusOf(path)?.ctimeMs ?? 0) >= loadedAt - CLOCK_SLACK);
  }

  /** The script as it is after a live edit. */
  edited(text: string, sourceMapURL = ''): Script {
    const script = new Script(this.host, { ...this.event, length: text.length, sourceMapURL });
    return Object.assign(script, { knownText: text, isOfNodesLoader: this.isOfNodesLoader });
  }

  /** The text that ran at an earlier time of `performance.now`. */
  asOf(time: number): Script {
    return this.replaced && time < this.replaced.at ? this.replaced.script.asOf(time) : this;
  }

  load(): Promise<CompiledScript> {
    return (this.loading ??= this.fetch());
  }

  /** The script as a file of its own, for a breakpoint on a line of the generated code. */
  async loadUnmapped(): Promise<CompiledScript> {
    const { text } = await this.load();
    return (this.unmapped ??= new CompiledScript({ path: this.path, text, readSource: () => undefined }));
  }

  offsetOf(
    code: CompiledScript,
    { lineNumber, columnNumber = 0 }: { lineNumber: number; columnNumber?: number },
  ): number {
    const line = lineNumber - this.start.lineNumber;
    return code.lines.offsetOf({
      lineNumber: line,
      columnNumber: columnNumber - (line === 0 ? this.start.columnNumber : 0),
    });
  }

  /** A breakpoint by URL does not clash with a probe at the same place. There is no id if such a one is there already. */
  async breakBesideProbes(code: CompiledScript, offset: number, condition?: string): Promise<string | undefined> {
    const { lineNumber, columnNumber } = this.locationOf(code, offset);
    const request = { url: this.url, lineNumber, columnNumber, condition };
    const set = await this.host.connection.send('Debugger.setBreakpointByUrl', request).catch(unlessThereIsOne);
    return set?.breakpointId;
  }

  locationOf(code: CompiledScript, offset: number): Protocol.Debugger.Location & ZeroBased {
    const { lineNumber, columnNumber } = code.lines.positionOf(offset);
    return {
      scriptId: this.id,
      lineNumber: Math.max(0, lineNumber + this.start.lineNumber),
      columnNumber: Math.max(0, columnNumber + (lineNumber === 0 ? this.start.columnNumber : 0)),
    };
  }

  /** Where V8 can pause in a span, in any function, by ascending offset. This slows those functions down. */
  breakLocations(span: Span): Promise<BreakLocation[]> {
    this.listedSpans.set(`${span.start} ${span.end}`, span);
    return this.breakLocationsToFill(span);
  }

  /** The spans that `breakLocations` was asked about since the last call. */
  takeListedSpans(): Span[] {
    const spans = [...this.listedSpans.values()];
    this.listedSpans.clear();
    return spans;
  }

  /** The first places in the span where the function that holds its start can pause. */
  async breakLocationsOfFunction(span: Span): Promise<BreakLocation[]> {
    return this.askForPage(await this.load(), span, true);
  }

  /** As `breakLocations`, for a span where every function is to get breakpoints. Their removal restores its speed. */
  async breakLocationsToFill(span: Span): Promise<BreakLocation[]> {
    const code = await this.load();
    return allBreakLocations(code, span, (part) => this.askForPage(code, part));
  }

  private async askForPage(code: CompiledScript, span: Span, restrictToFunction?: true): Promise<BreakLocation[]> {
    const [start, end] = [this.locationOf(code, span.start), this.locationOf(code, span.end)];
    const asking = this.host.connection.send('Debugger.getPossibleBreakpoints', { start, end, restrictToFunction });
    const { locations = [] } = (await asking.catch(unlessCollected)) ?? {};
    return locations.map((location) => ({ offset: this.offsetOf(code, location), type: location.type }));
  }

  /** Tells V8 to pass over the code of the skipped sources, when it steps. */
  async passOver(isSkipped: (path: string) => boolean): Promise<void> {
    const isWhole = this.isAllOf(isSkipped);
    const skipped = isWhole ? [this.path] : this.paths.filter(isSkipped);
    if (skipped.join('\0') === this.passedOver.join('\0')) return;
    this.passedOver = skipped;
    const code = await this.load();
    const switches = isWhole ? [0] : code.switchesBetween((path) => skipped.includes(path));
    const positions = switches.map((offset) => this.locationOf(code, offset));
    await this.host.connection
      .send('Debugger.setBlackboxedRanges', { scriptId: this.id, positions })
      .catch(unlessCollected);
  }

  private async fetch(): Promise<CompiledScript> {
    const fetched = this.knownText ?? (await this.fetchText().catch(unlessCollected));
    await this.fetching;
    this.path = unmaskedPath(this.path, fetched ?? '');
    // A script that is gone still has its sources, but no code for them.
    const map =
      fetched !== undefined
        ? this.map()
        : { paths: this.paths, contents: this.map()?.contents ?? [], blocks: () => [] };
    // A map whose source has the script's own name comes from a compiler in memory, or from an edit in place.
    const { files } = this.host;
    const read = (path: string): string | undefined =>
      (path === this.path ? this.textAtLoad : undefined) ?? (files ? files.textOf(path) : readSource(path));
    const onFile = (file: SourceFile, isFromDisk: boolean): void => {
      if (!files && !isDependency(file.path)) compareWithDisk(code, file, isFromDisk, this.provenance);
    };
    const { path, start } = this;
    const code = new CompiledScript({ path, text: fetched ?? '', map, start, readSource: read, onFile });
    const fault = isDependency(path) || code.text.length > CHECKED_WHOLE ? undefined : this.map()?.fault?.();
    if (fault !== undefined) this.host.warn({ code: 'invalid-map', path, cause: fault });
    return (this.code = code);
  }

  private async fetchText(): Promise<string> {
    const { scriptSource } = await this.host.connection.send('Debugger.getScriptSource', { scriptId: this.id });
    // Only now that the script is known to be there: from Node 24 on, evaluating in a collected context crashes V8.
    await this.host.agent.enter(this.contextId);
    return scriptSource;
  }
}

/** V8 frees a script that can never run again, and says nothing. */
export function unlessCollected(error: unknown): undefined {
  if (
    error instanceof ProtocolError &&
    /No script|Script not found|Cannot find context|script context/.test(error.message)
  )
    return undefined;
  throw error;
}
