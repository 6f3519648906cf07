// Code with no map need not be a whole file: `vm` runs a part of one, or one inside a wrapper, and says where it starts.
import { Lines, type Span, type ZeroBased } from './lines';

/** How a script lies in the text that is shown for it. */
export interface Alignment {
  text: string;
  /** Added to an offset of the script, it gives that of the text. */
  shift: number;
  /** Set if only this part of the text is the script. */
  part?: Span;
}

/** `written` is the file that the script is named after, and `start` is where the script says that it starts in it. */
export function align(running: string, written: string | undefined, start: ZeroBased): Alignment {
  const { lineNumber, columnNumber } = start;
  if (written !== undefined && written.trim() !== '' && running.trim() !== '') {
    const inWrapper = running.indexOf(written);
    if (inWrapper >= 0) return { text: written, shift: -inWrapper };
    // Without an offset, a shorter text is more likely the file before an edit.
    const isPlaced = lineNumber > 0 || columnNumber > 0;
    const at = isPlaced ? written.indexOf(running, new Lines(written).span(Math.max(0, lineNumber)).start) : -1;
    if (at >= 0) return { text: written, shift: at, part: { start: at, end: at + running.length } };
  }
  if (lineNumber < 0) {
    const wrapper = new Lines(running).span(-lineNumber).start;
    return { text: running.slice(wrapper), shift: -wrapper };
  }
  const lead = '\n'.repeat(lineNumber) + ' '.repeat(Math.max(0, columnNumber));
  return { text: lead + running, shift: lead.length };
}

/** The text with blanks in the place of all but the spans, which must ascend. Offsets and lines stay. */
export function onlySpans(text: string, spans: Span[]): string {
  const blank = (start: number, end?: number): string => text.slice(start, end).replace(/[^\n\r\u2028\u2029]/g, ' ');
  const kept = spans.map(({ start, end }, index) => blank(spans[index - 1]?.end ?? 0, start) + text.slice(start, end));
  return kept.join('') + blank(spans.at(-1)?.end ?? 0);
}
