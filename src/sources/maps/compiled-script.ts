import { lazy, remember } from '../../support/lazy';
import { findGates, withoutGates } from '../probe-code/gate-code';
import { parseFile } from '../syntax/folded-syntax';
import { languageOf, type Syntax } from '../syntax/syntax';
import { isComponent } from '../text/components';
import { align, type Alignment } from '../text/excerpt';
import { lastAtOrBefore, Lines, type Span, type ZeroBased } from '../text/lines';
import { SourceFile } from '../text/source-file';
import { findInsertions, offsetAfter, offsetBefore, withoutInsertions } from './insertions';
import { type Block, forEachSourced, segmentAt, withFirstLineMoved } from './segments';
import type { SourceMap } from './source-map';

/** An offset in a file as it was written. */
export interface Origin {
  file: SourceFile;
  offset: number;
}

/** One entry of a map: the code at `generated` in the script came from `original` in a source. */
export interface Mapping {
  generated: number;
  original: number;
}

/** The entry of a map that covers some code, and where in the script it starts. */
interface Entry extends ZeroBased {
  path: string;
  from: number;
  isInsideParenthesis?: boolean;
}

const LONGEST_COPY = 1000;
const LONGEST_OPENING = 40;

export interface ScriptInput {
  path: string;
  /** The text that V8 runs. */
  text: string;
  map?: SourceMap;
  /** Of `text`, if that has been parsed already. */
  syntax?: Syntax;
  /** Supplies a source that the map or the script does not hold. */
  readSource: (path: string) => string | undefined;
  /** Where `vm` was told that the script starts in its file. */
  start?: ZeroBased;
  /** Hears of each source as it is first read, and whether `readSource` had to supply it for the map. */
  onFile?: (file: SourceFile, isFromDisk: boolean) => void;
}

/** The code that V8 runs, and the way between its offsets and the files that it was made from. */
export class CompiledScript {
  readonly path: string;
  readonly text: string;
  readonly lines: Lines;
  /** What the load-time transform added. */
  readonly insertions: Span[];
  /** Where each of its gates starts. */
  readonly gates: number[];
  private readonly files = new Map<string, SourceFile | null>();
  private readonly mappingsByPath = new Map<string, Mapping[]>();
  private readonly alignment = lazy(() => this.alignWithFile());
  private readonly blocks = lazy(() => this.placeBlocks());
  readonly syntax: () => Syntax;

  constructor(private readonly input: ScriptInput) {
    this.path = input.path;
    this.text = input.text;
    this.lines = new Lines(input.text);
    this.insertions = findInsertions(input.text);
    this.gates = this.insertions.length > 0 ? findGates(input.text) : [];
    this.syntax = lazy(() => {
      if (input.syntax) return input.syntax;
      const own = this.isMapped ? undefined : this.file(this.path);
      return own?.text === this.text && !isComponent(this.path)
        ? own.syntax()
        : parseFile(withoutGates(this.text), 'js');
    });
  }

  /** Without a map, the script has the names and the statements of its source. */
  get isMapped(): boolean {
    return this.input.map !== undefined;
  }

  get paths(): string[] {
    return this.input.map?.paths ?? [this.path];
  }

  /** One of the script's sources, unless its text is nowhere to be found. */
  file(path: string): SourceFile | undefined {
    return remember(this.files, path, () => this.readFile(path)) ?? undefined;
  }

  /** The path alone, which needs no source text. */
  pathAt(offset: number): string | undefined {
    return this.isMapped ? this.segmentAt(offset)?.path : this.path;
  }

  /**
   * Where the code at `offset` was written. A map's entry reaches to the next one, so it may cover code that the
   * compiler added: `from` is where the entry starts in the script.
   */
  originOf(offset: number): (Origin & { from: number; isCopied?: boolean }) | undefined {
    const before = offsetBefore(this.insertions, offset);
    if (before === undefined) return undefined;
    if (!this.isMapped) {
      const file = this.file(this.path);
      const shifted = before + this.alignment().shift;
      // A wrapper's code is on no line of the file.
      return file && shifted >= 0 ? { file, offset: Math.min(shifted, file.text.length), from: offset } : undefined;
    }
    const segment = this.segmentAt(offset);
    const file = segment && this.file(segment.path);
    if (!file) return undefined;
    const mapped = file.lines.offsetOf(segment);
    // A coarse map, such as webpack's own, has one entry for a stretch that was copied as it is.
    const copied = offset - segment.from < LONGEST_COPY ? this.text.slice(segment.from, offset + 1) : '';
    if (/\w\W+\w/.test(copied) && file.text.startsWith(copied, mapped))
      return { file, offset: mapped + copied.length - 1, from: offset, isCopied: true };
    return {
      file,
      offset: segment.isInsideParenthesis ? outsideParentheses(file.text, mapped) : mapped,
      from: segment.from,
    };
  }

  /** The places in the script that stand for a span of a source, by ascending source offset. */
  mappingsIn(file: SourceFile, span: Span): Mapping[] {
    if (!this.isMapped) {
      const ends = span.end > span.start + 1 ? [span.start, span.end - 1] : [span.start];
      const { shift } = this.alignment();
      const generatedAt = (original: number): number => offsetAfter(this.insertions, Math.max(0, original - shift));
      return ends.map((original) => ({ original, generated: Math.min(generatedAt(original), this.text.length) }));
    }
    const all = remember(this.mappingsByPath, file.path, () => this.collectMappings(file));
    const after = (offset: number): number => lastAtOrBefore(all, offset - 1, ({ original }) => original) + 1;
    return all.slice(after(span.start), after(span.end));
  }

  /** Where the code of a map's entry starts. esbuild starts a statement's entry at the indentation. */
  codeFrom(offset: number): number {
    let at = offset;
    while (this.text[at] === ' ' || this.text[at] === '\t') at++;
    const inserted = this.insertions[lastAtOrBefore(this.insertions, at, ({ start }) => start)];
    return inserted?.start === at ? inserted.end : at;
  }

  /** The sources, starting with the one whose code comes last. */
  pathsByLastCode(): string[] {
    if (this.paths.length === 1) return this.paths;
    const indexes = new Set(
      this.blocks()
        .flatMap((block) => block.sources())
        .reverse(),
    );
    return [...indexes].flatMap((index) => this.paths[index] ?? []);
  }

  /** The offsets at which code from the chosen sources starts and ends, in turn. */
  switchesBetween(isChosen: (path: string) => boolean): number[] {
    const chosen = this.paths.map(isChosen);
    const offsets: number[] = [];
    const isSwitch = (source: number): boolean => chosen[source] !== (offsets.length % 2 === 1);
    for (const block of this.blocks()) {
      if (!block.sources().some(isSwitch)) continue;
      forEachSourced(block, ([columnNumber, source], lineNumber) => {
        if (!isSwitch(source)) return;
        const offset = this.lines.offsetOf({ lineNumber, columnNumber });
        if (offset === offsets.at(-1)) offsets.pop();
        else offsets.push(offset);
      });
    }
    return offsets;
  }

  /** A runner that puts a wrapper before the code gives the script a negative start. Its map knows nothing of the wrapper. */
  private placeBlocks(): Block[] {
    const blocks = this.input.map?.blocks() ?? [];
    const wrapper = -(this.input.start?.columnNumber ?? 0);
    return wrapper > 0
      ? withFirstLineMoved(blocks, (column) => offsetAfter(this.insertions, column + wrapper))
      : blocks;
  }

  private readFile(path: string): SourceFile | null {
    const { map, readSource, onFile } = this.input;
    const held = map ? map.contents[map.paths.indexOf(path)] : this.alignment().text;
    const text = held ?? readSource(path);
    if (text === undefined) return null;
    const file = new SourceFile(path, text, map ? undefined : this.alignment().part);
    onFile?.(file, typeof held !== 'string');
    return file;
  }

  private alignWithFile(): Alignment {
    const { readSource, start = { lineNumber: 0, columnNumber: 0 } } = this.input;
    const running = withoutInsertions(this.text, this.insertions);
    const written = readSource(this.path);
    const isTyped = written !== undefined && languageOf(this.path).startsWith('ts');
    const stripped = isTyped ? beforeTypeStripping(running, written) : undefined;
    return stripped === undefined ? align(running, written, start) : { text: stripped, shift: 0 };
  }

  /** esbuild gives `else if (a)`, and a statement such as `(async () => {})()`, a first entry only inside the parenthesis. */
  private segmentAt(offset: number): Entry | undefined {
    const entry = this.entryAt(offset);
    const { text } = this;
    const [opening, keyword] = /^(if\s*)?\(+/.exec(text.slice(offset, offset + LONGEST_OPENING)) ?? [];
    if (opening === undefined || (entry && this.codeFrom(entry.from) === offset)) return entry;
    let before = this.insertions.find(({ end }) => end === offset)?.start ?? offset;
    while (/\s/.test(text.charAt(before - 1))) before--;
    const startsStatement = keyword ? text.endsWith('else', before) : ';{}'.includes(text.charAt(before - 1));
    const next = startsStatement ? this.entryAt(this.codeFrom(offset + opening.length)) : undefined;
    return next && next.from > offset ? { ...next, from: offset, isInsideParenthesis: true } : entry;
  }

  private entryAt(offset: number): Entry | undefined {
    const position = this.lines.positionOf(offset);
    const segment = segmentAt(this.blocks(), position);
    if (!segment || segment.length === 1) return undefined;
    const path = this.paths[segment[1]];
    if (path === undefined) return undefined;
    return {
      path,
      lineNumber: segment[2],
      columnNumber: segment[3],
      from: offset - position.columnNumber + segment[0],
    };
  }

  private collectMappings(file: SourceFile): Mapping[] {
    const mappings: Mapping[] = [];
    const isWanted = (source: number): boolean => this.paths[source] === file.path;
    for (const block of this.blocks()) {
      if (!block.sources().some(isWanted)) continue;
      forEachSourced(block, (segment, lineNumber) => {
        if (!isWanted(segment[1])) return;
        mappings.push({
          generated: this.lines.offsetOf({ lineNumber, columnNumber: segment[0] }),
          original: file.lines.offsetOf({ lineNumber: segment[2], columnNumber: segment[3] }),
        });
      });
    }
    return mappings.sort((a, b) => a.original - b.original || a.generated - b.generated);
  }
}

function outsideParentheses(text: string, offset: number): number {
  let start = offset;
  for (let at = offset - 1; /[\s(]/.test(text.charAt(at)); at--) if (text[at] === '(') start = at;
  return start;
}

/** Node strips types by overwriting them with blanks. Gives `written` if that is how `running` came about. */
function beforeTypeStripping(running: string, written: string): string | undefined {
  const text = running.startsWith('\ufeff') ? written : written.replace(/^\ufeff/, '');
  if (running.length < text.length) return undefined;
  for (let at = 0; at < text.length; at++) {
    // The stripper also moves a bracket or adds a semicolon where a blank would change the meaning.
    if (running[at] !== text[at] && !/[\s;()]/.test(running.charAt(at))) return undefined;
  }
  return text;
}
