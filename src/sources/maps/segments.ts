// Decoded, the mappings of a bundle take thirty times the size of their text. So only a few blocks of them are.
import type * as Codec from '@jridgewell/sourcemap-codec';
import { lazy, remember } from '../../support/lazy';
import { lastAtOrBefore, type ZeroBased } from '../text/lines';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- only a large map needs it
const codec = lazy(() => require('@jridgewell/sourcemap-codec') as typeof Codec);

/** Generated column, then (unless the code has no source) source index, line and column. All start at 0. */
export type Segment = Codec.SourceMapSegment;
type Rows = readonly (readonly Segment[])[];

/** Segments that follow each other, from a position of the generated code on. */
export interface Block extends ZeroBased {
  /** The indexes of its sources, ending with the one whose code comes last. */
  sources: () => number[];
  /** For each generated line from the block's own on, its segments in column order. */
  rows: () => Rows;
}

/** Shorter mappings are decoded whole. */
const LARGE = 200_000;
const BLOCK = 8000;
const BLOCKS_KEPT = 32;
// A segment that is empty or steps back. The lowest bit of a number's first digit is its sign.
const IRREGULAR = /,[,;BDFHJLNPRTVXZbdfhjlnprtvxz13579/]/;

export function oneBlock(rows: Rows): Block[] {
  return [{ lineNumber: 0, columnNumber: 0, sources: lazy(() => sourcesIn(rows)), rows: () => rows }];
}

/** A line whose segments are out of order has to be sorted as a whole. */
export function isWorthSplitting(mappings: string): boolean {
  return mappings.length >= LARGE && !IRREGULAR.test(mappings);
}

export function splitMappings(mappings: string, blockSize = BLOCK): Block[] {
  const { decode, encode } = codec();
  const blocks: Block[] = [];
  const kept = new Map<number, Rows>();
  let lineNumber = 0;
  let state: [number, number, number, number] = [0, 0, 0, 0];
  for (let next = 0; next < mappings.length;) {
    const start = next;
    const comma = mappings.indexOf(',', start + blockSize);
    const end = (next = comma < 0 ? mappings.length : comma);
    // Each number counts from the one before, so a segment with their sums goes first.
    const lead = start === 0 ? '' : encode([[state]]);
    const read = (): Rows => {
      const rows = decode(lead + mappings.slice(start, end));
      if (lead !== '') rows[0]?.shift();
      return rows;
    };
    const rows = read();
    const sources = sourcesIn(rows);
    blocks.push({
      lineNumber,
      columnNumber: start === 0 ? 0 : (rows[0]?.[0]?.[0] ?? 0),
      sources: () => sources,
      rows() {
        if (kept.size >= BLOCKS_KEPT && !kept.has(start)) kept.clear();
        return remember(kept, start, read);
      },
    });
    lineNumber += rows.length - 1;
    const [, source, line, column] = rows.findLast((row) => row.some(hasSource))?.findLast(hasSource) ?? state;
    state = [rows.at(-1)?.at(-1)?.[0] ?? 0, source, line, column];
  }
  return blocks;
}

/** The same blocks, with the segments of the first line at other columns. */
export function withFirstLineMoved(blocks: Block[], move: (column: number) => number): Block[] {
  return blocks.map((block, index) => {
    if (block.lineNumber > 0) return block;
    const rows = lazy((): Rows => {
      const [first = [], ...others] = block.rows();
      return [first.map(([column, ...rest]) => [move(column), ...rest] as Segment), ...others];
    });
    return { ...block, columnNumber: index === 0 ? 0 : move(block.columnNumber), rows };
  });
}

/** The last segment of the line that starts at or before the column. */
export function segmentAt(blocks: Block[], { lineNumber, columnNumber }: ZeroBased): Segment | undefined {
  const isAfter = (block: Block): number => block.lineNumber - lineNumber || block.columnNumber - columnNumber;
  const block = blocks[lastAtOrBefore(blocks, 0, isAfter)];
  const row = block?.rows()[lineNumber - block.lineNumber] ?? [];
  return row[lastAtOrBefore(row, columnNumber, ([column]) => column)];
}

export function forEachSourced(
  block: Block,
  visit: (segment: Exclude<Segment, [number]>, lineNumber: number) => void,
): void {
  block.rows().forEach((row, index) => {
    for (const segment of row) if (hasSource(segment)) visit(segment, block.lineNumber + index);
  });
}

function hasSource(segment: Segment): segment is Exclude<Segment, [number]> {
  return segment.length > 1;
}

function sourcesIn(rows: Rows): number[] {
  const sources = new Set<number>();
  let last: number | undefined;
  for (const row of rows) {
    for (const segment of row) {
      if (!hasSource(segment) || segment[1] === last) continue;
      last = segment[1];
      sources.delete(last);
      sources.add(last);
    }
  }
  return [...sources];
}
