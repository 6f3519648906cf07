/** A place in a script as V8 and source maps count it: both numbers start at 0. */
export interface ZeroBased {
  lineNumber: number;
  columnNumber: number;
}

/** A place in a file as people count it: both numbers start at 1. */
export interface SourcePosition {
  path: string;
  line: number;
  column: number;
}

/** From `start` up to, but not including, `end`, in UTF-16 units. */
export interface Span {
  start: number;
  end: number;
}

export function contains(span: Span, offset: number): boolean {
  return span.start <= offset && offset < span.end;
}

export function overlaps(a: Span, b: Span): boolean {
  return a.start < b.end && b.start < a.end;
}

/** The index of the last item whose key is at most `limit`, or -1. The keys must ascend. */
export function lastAtOrBefore<T>(items: ArrayLike<T>, limit: number, key: (item: T) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (key(items[middle] as T) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Converts between offsets and lines, with JavaScript's own line terminators. */
export class Lines {
  private readonly starts = [0];

  constructor(private readonly text: string) {
    for (const match of text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)) this.starts.push(match.index + match[0].length);
  }

  /** The number of lines. A final line break does not start another. */
  get count(): number {
    return this.starts.at(-1) === this.text.length ? this.starts.length - 1 : this.starts.length;
  }

  offsetOf({ lineNumber, columnNumber }: ZeroBased): number {
    return (this.starts[lineNumber] ?? this.text.length) + columnNumber;
  }

  positionOf(offset: number): ZeroBased {
    const lineNumber = Math.max(
      0,
      lastAtOrBefore(this.starts, offset, (start) => start),
    );
    return { lineNumber, columnNumber: offset - (this.starts[lineNumber] ?? 0) };
  }

  /** A line with its terminator. */
  span(lineNumber: number): Span {
    return { start: this.starts[lineNumber] ?? this.text.length, end: this.starts[lineNumber + 1] ?? this.text.length };
  }
}
