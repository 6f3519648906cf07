import { remember } from '../../support/lazy';
import { lastAtOrBefore, type Span } from '../text/lines';

// The load-time transform only ever adds text, and marks what it adds. Whoever reads the script can take it out again.
export const OPEN = '/*<tsbug*/';
export const CLOSE = '/*tsbug>*/';

const LENGTH = /\/\*(\d+):\*\//y;

/** A longer script runs as it is. */
export const MOST_TRANSFORMED = 1024 * 1024;

export function marked(code: string): string {
  return OPEN + code + CLOSE;
}

/** For the end of an arrow, after which a live edit may add nothing. The marker tells its length. */
export function markedWithNoEnd(code: string): string {
  return `${OPEN}/*${code.length}:*/${code}`;
}

export function findInsertions(text: string): Span[] {
  const spans: Span[] = [];
  for (let start = text.indexOf(OPEN); start >= 0;) {
    LENGTH.lastIndex = start + OPEN.length;
    const length = LENGTH.exec(text)?.[1];
    const close = length === undefined ? text.indexOf(CLOSE, start) : LENGTH.lastIndex;
    if (close < 0) break;
    const end = close + (length === undefined ? CLOSE.length : Number(length));
    spans.push({ start, end });
    start = text.indexOf(OPEN, end);
  }
  return spans;
}

export function withoutInsertions(text: string, spans = findInsertions(text)): string {
  let kept = '';
  let from = 0;
  for (const { start, end } of spans) {
    kept += text.slice(from, start);
    from = end;
  }
  return kept + text.slice(from);
}

export function isInserted(spans: Span[], offset: number): boolean {
  const span = spans[lastAtOrBefore(spans, offset, ({ start }) => start)];
  return span !== undefined && span.start < offset && offset < span.end;
}

const lengths = new WeakMap<Span[], number[]>();

/** For each count of insertions, how much text that many have added. */
function addedBy(spans: Span[]): number[] {
  return remember(lengths, spans, () => {
    let sum = 0;
    return [0, ...spans.map(({ start, end }) => (sum += end - start))];
  });
}

/** Where an offset of the transformed text was before. One inside an insertion is at the place where that went. */
export function placeBefore(spans: Span[], offset: number): number {
  const index = lastAtOrBefore(spans, offset, ({ start }) => start);
  return Math.max(offset, spans[index]?.end ?? 0) - (addedBy(spans)[index + 1] ?? 0);
}

/** As `placeBefore`, but an offset inside an insertion was nowhere. */
export function offsetBefore(spans: Span[], offset: number): number | undefined {
  const last = spans[lastAtOrBefore(spans, offset, ({ start }) => start)];
  return last && offset < last.end ? undefined : placeBefore(spans, offset);
}

/** Where an offset of the untransformed text is now. */
export function offsetAfter(spans: Span[], offset: number): number {
  const index = lastAtOrBefore(spans, offset, ({ start }) => placeBefore(spans, start));
  return offset + (addedBy(spans)[index + 1] ?? 0);
}
