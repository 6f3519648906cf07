import type { Span } from './lines';

// The load-time transform only ever adds text, and marks what it adds. Whoever reads the script can take it out again.
const OPEN = '/*<tsbug*/';
const CLOSE = '/*tsbug>*/';

export function marked(code: string): string {
  return OPEN + code + CLOSE;
}

export function findInsertions(text: string): Span[] {
  const spans: Span[] = [];
  for (let start = text.indexOf(OPEN); start >= 0;) {
    const close = text.indexOf(CLOSE, start);
    if (close < 0) break;
    spans.push({ start, end: close + CLOSE.length });
    start = text.indexOf(OPEN, close);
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

/** Where an offset of the transformed text was before. An offset inside an insertion was nowhere. */
export function offsetBefore(spans: Span[], offset: number): number | undefined {
  let added = 0;
  for (const { start, end } of spans) {
    if (offset < start) break;
    if (offset < end) return undefined;
    added += end - start;
  }
  return offset - added;
}

/** Where an offset of the untransformed text is now. */
export function offsetAfter(spans: Span[], offset: number): number {
  let moved = offset;
  for (const { start, end } of spans) {
    if (moved < start) break;
    moved += end - start;
  }
  return moved;
}
