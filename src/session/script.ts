import { existsSync, statSync } from 'node:fs';
import type { Protocol } from 'devtools-protocol';
import { type Connection, ProtocolError } from '../inspector/connection';
import { CompiledScript } from '../sources/compiled-script';
import type { BreakLocation } from '../sources/line-stops';
import type { Span, ZeroBased } from '../sources/lines';
import { canonicalPath, isDependency, pathOfUrl } from '../sources/paths';
import { loadSourceMap, type SourceMap } from '../sources/source-map';
import { languageOf, type Node, outermostFunctionsIn } from '../sources/syntax';
import { codeOf, UserError } from '../support/errors';
import { lazy } from '../support/lazy';
import type { AgentHandle } from './agent-handle';
import type { RemoteFiles } from './remote-files';
import { readSource } from './source-text';

export interface ScriptHost {
  connection: Connection;
  agent: AgentHandle;
  /** Present if the program's files may not be on this disk. */
  files?: RemoteFiles;
  mainContextId(): number;
  /** Said once for each text. */
  warn(text: string): void;
}

// V8 lists no more places than this in one reply.
const PAGE = 1000;

/** A script that V8 has reported. Its map and its text are fetched when they are first needed. */
export class Script {
  readonly id: string;
  readonly url: string;
  readonly path: string;
  readonly contextId: number;
  readonly length: number;
  /** It is of Node's start-up snapshot, whose scripts name no context. */
  readonly isInSnapshot: boolean;
  /** The text is here. Until `load` has resolved, there is none. */
  code?: CompiledScript;
  /** For a remote script: set until its map and its sources have come. */
  fetching?: Promise<void>;
  private readonly start: ZeroBased;
  private readonly mapUrl?: string;
  private readonly textAtLoad?: string;
  private readonly map = lazy(() => this.readMap());
  /** Asked of V8, so that the text need not be fetched. */
  readonly mayYield = lazy(async () => {
    const request = { scriptId: this.id, query: 'yield', caseSensitive: true };
    const found = await this.host.connection.send('Debugger.searchInContent', request).catch(unlessCollected);
    return found !== undefined && found.result.length > 0;
  });
  /** The sources that V8 was last told to pass over. */
  passedOver: string[] = [];
  private loading?: Promise<CompiledScript>;
  private unmapped?: CompiledScript;
  private readonly listedSpans = new Map<string, Span>();

  constructor(
    private readonly host: ScriptHost,
    event: Protocol.Debugger.ScriptParsedEvent,
  ) {
    this.id = event.scriptId;
    this.url = event.url;
    this.length = event.length ?? 0;
    this.path = locate(event.url);
    this.isInSnapshot = event.executionContextId === 0;
    this.contextId = event.executionContextId || host.mainContextId();
    this.mapUrl = event.sourceMapURL === '' ? undefined : event.sourceMapURL;
    this.start = { lineNumber: event.startLine, columnNumber: event.startColumn };
    // A file that was compiled in memory may be edited later, and its map may not hold its text.
    const isCompiled = languageOf(this.path) !== 'jsx' || this.mapUrl?.startsWith('data:');
    if (isDependency(this.path)) return;
    if (!host.files && isCompiled) this.textAtLoad = readSource(this.path);
    if (host.files && this.mapUrl !== undefined)
      this.fetching = host.files.fetchMap(this.path, this.mapUrl).finally(() => (this.fetching = undefined));
  }

  /** The files that it was made from. */
  get paths(): string[] {
    return (this.fetching ? undefined : this.map()?.paths) ?? [this.path];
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
    const found = await this.askForLocations(code, span);
    return found.length > 0 ? found : this.askInParts(code, code.syntax().program, span);
  }

  /** Once the top level of a CommonJS file has been collected, Node 24 answers only for a span inside one live function. */
  private async askInParts(code: CompiledScript, root: Node, span: Span): Promise<BreakLocation[]> {
    const parts = outermostFunctionsIn(root, span).map(async ({ node, code: own }) => {
      const part = { start: Math.max(own.start, span.start), end: Math.min(own.end, span.end) };
      const isSame = part.start === span.start && part.end === span.end;
      const found = isSame ? [] : await this.askForLocations(code, part);
      return found.length > 0 ? found : this.askInParts(code, node, part);
    });
    return (await Promise.all(parts)).flat();
  }

  private async askForLocations(code: CompiledScript, span: Span): Promise<BreakLocation[]> {
    const found: BreakLocation[] = [];
    for (let start = span.start; start < span.end;) {
      const page = await this.askForPage(code, { start, end: span.end });
      found.push(...page);
      if (page.length < PAGE) break;
      start = (found.at(-1)?.offset ?? span.end) + 1;
    }
    return found;
  }

  private async askForPage(code: CompiledScript, span: Span, restrictToFunction?: true): Promise<BreakLocation[]> {
    const [start, end] = [this.locationOf(code, span.start), this.locationOf(code, span.end)];
    const asking = this.host.connection.send('Debugger.getPossibleBreakpoints', { start, end, restrictToFunction });
    const { locations = [] } = (await asking.catch(unlessCollected)) ?? {};
    return locations.map((location) => ({ offset: this.offsetOf(code, location), type: location.type }));
  }

  /** Tells V8 to pass over the code of the skipped sources, when it steps. */
  async passOver(isSkipped: (path: string) => boolean): Promise<void> {
    const skipped = isSkipped(this.path) ? [this.path] : this.paths.filter(isSkipped);
    if (skipped.join('\0') === this.passedOver.join('\0')) return;
    this.passedOver = skipped;
    const code = await this.load();
    const switches = isSkipped(this.path) ? [0] : code.switchesBetween((path) => skipped.includes(path));
    const positions = switches.map((offset) => this.locationOf(code, offset));
    await this.host.connection
      .send('Debugger.setBlackboxedRanges', { scriptId: this.id, positions })
      .catch(unlessCollected);
  }

  private async fetch(): Promise<CompiledScript> {
    const fetched = await this.fetchText().catch(unlessCollected);
    await this.fetching;
    // A script that is gone still has its sources, but no code for them.
    const map =
      fetched !== undefined
        ? this.map()
        : { paths: this.paths, contents: this.map()?.contents ?? [], blocks: () => [] };
    // A map whose source has the script's own name comes from a compiler in memory, or from an edit in place.
    const read = (path: string): string | undefined =>
      (path === this.path ? this.textAtLoad : undefined) ?? this.readFresh(path);
    return (this.code = new CompiledScript({ path: this.path, text: fetched ?? '', map, readSource: read }));
  }

  private async fetchText(): Promise<string> {
    const { scriptSource } = await this.host.connection.send('Debugger.getScriptSource', { scriptId: this.id });
    // Only now that the script is known to be there: from Node 24 on, evaluating in a collected context crashes V8.
    await this.host.agent.enter(this.contextId);
    return scriptSource;
  }

  private readFresh(path: string): string | undefined {
    if (this.host.files) return this.host.files.textOf(path);
    const text = readSource(path);
    if (
      text !== undefined &&
      path !== this.path &&
      !isDependency(this.path) &&
      modifiedAt(path) > modifiedAt(this.path) + 2000
    ) {
      this.host.warn(
        `${path} is newer than ${this.path}, which was compiled from it. Build again, or lines may not match.`,
      );
    }
    return text;
  }

  private readMap(): SourceMap | undefined {
    if (this.mapUrl === undefined) return undefined;
    try {
      const { files } = this.host;
      const map = files ? files.map(this.path, this.mapUrl) : loadSourceMap(this.path, this.mapUrl);
      const exists = (path: string): boolean => (files ? files.textOf(path) !== undefined : existsSync(path));
      if (map.paths.some((path, index) => typeof map.contents[index] === 'string' || exists(path))) return map;
      if (map.paths.length === 0) return undefined;
      throw new UserError(`its source ${map.paths[0]} is missing`);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (!isDependency(this.path)) this.host.warn(`${this.path} is shown as JavaScript: ${error.message}.`);
      return undefined;
    }
  }
}

/** V8 frees a script that can never run again, and says nothing. */
function unlessCollected(error: unknown): undefined {
  if (
    error instanceof ProtocolError &&
    /No script|Script not found|Cannot find context|script context/.test(error.message)
  )
    return undefined;
  throw error;
}

function locate(url: string): string {
  const path = pathOfUrl(url);
  if (!url.startsWith('file:') || isDependency(path)) return path;
  // Some loaders put a path behind `file://` as it is, with its `#`, `?` and `%`.
  const raw = url.slice('file://'.length);
  return canonicalPath(raw !== path && !existsSync(path) && existsSync(raw) ? raw : path);
}

function modifiedAt(path: string): number {
  try {
    return statSync(path).mtimeMs;
  } catch (error) {
    if (codeOf(error)) return Infinity;
    throw error;
  }
}
