import type { SourceFile } from '../../sources';
import { remember } from '../../support/lazy';
import { colorize, loadHighlighter } from './highlighter';
import { LineOpenings } from './line-openings';

/** A longer line is shown plain: the time that colouring takes can grow much faster than the line. */
const MAX_LINE_LENGTH = 500;
/** Lines further into a file are shown plain, as all the text before a line is scanned for comments and templates. */
const MAX_OFFSET = 2 * 2 ** 20;
const MAX_KEPT_LINES = 5000;

/** Something of each part of the grammar, whose regexes are compiled as they are first met. */
const WARM_UP = [
  'export function f(a: number = 1): string { return `${g(/a/, "b")}`; } // c',
  "class A extends B { m(): void { for (const x of [{ y: 'z' }]) if (x) h((v) => v, 2); } } /** d */",
  'interface I { constructor(private a: A) {} }',
];

const openings = new WeakMap<SourceFile, LineOpenings>();
const kept = new Map<string, string>();

/** The pieces of work that load the highlighter and compile its grammar, for while something else is awaited. */
export function highlighterWarmUp(): (() => unknown)[] {
  // V8 compiles a regex to machine code when it runs for the second time.
  return [loadHighlighter, ...[...WARM_UP, ...WARM_UP].map((line) => () => colorize(line))];
}

/** Colours a line that starts inside `opening`, and takes the opening's own characters out again. */
function colorLine(opening: string, line: string): string {
  let left = opening.length;
  // eslint-disable-next-line no-control-regex -- a colour code, or the text between two
  return colorize(opening + line).replace(/(\x1b\[[\d;]*m)|[^\x1b]+/g, (text, code) => {
    if (code) return text;
    const rest = text.slice(left);
    left -= text.length - rest.length;
    return rest;
  });
}

/** Lines `first` to `last`, counted from 1. Each is coloured alone, so none leaks, and a step pays only for new ones. */
export function highlightLines(file: SourceFile, first: number, last: number, cut: (line: string) => string): string[] {
  if (kept.size > MAX_KEPT_LINES) kept.clear();
  const fileOpenings = remember(openings, file, () => new LineOpenings(file.text));
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => {
    const line = cut(file.line(first + index));
    const { start } = file.lines.span(first + index - 1);
    if (line.trim() === '' || line.length > MAX_LINE_LENGTH || start > MAX_OFFSET) return line;
    const opening = fileOpenings.at(start);
    return remember(kept, `${opening}\n${line}`, () => colorLine(opening, line));
  });
}
