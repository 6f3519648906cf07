import { lazy } from '../../support/lazy';
import { parseFile } from '../syntax/folded-syntax';
import { languageOf, type Syntax } from '../syntax/syntax';
import { isComponent, parseComponent } from './components';
import { onlySpans } from './excerpt';
import { Lines, overlaps, type SourcePosition, type Span } from './lines';

/** One file as the user wrote it, in the version that the program runs. */
export class SourceFile {
  readonly lines: Lines;
  readonly syntax: () => Syntax;

  /** With `part`, the rest of the text is no code of this script's. */
  constructor(
    readonly path: string,
    readonly text: string,
    readonly part?: Span,
  ) {
    this.lines = new Lines(text);
    this.syntax = lazy(() => {
      if (part) return parseFile(onlySpans(text, [part]), 'jsx');
      return isComponent(path) ? parseComponent(text) : parseFile(text, languageOf(path));
    });
  }

  /** The text of a line, counted from 1, without its terminator or a byte-order mark. */
  line(line: number): string {
    const { start, end } = this.lines.span(line - 1);
    const text = this.text.slice(start === 0 && this.text.startsWith('\ufeff') ? 1 : start, end);
    const terminator = /\r?\n$|[\r\u2028\u2029]$/.exec(text.slice(-2));
    return terminator ? text.slice(0, -terminator[0].length) : text;
  }

  /** Whether the line, counted from 1, is in the part that the script runs. */
  covers(line: number): boolean {
    return !this.part || overlaps(this.part, this.lines.span(line - 1));
  }

  positionOf(offset: number): SourcePosition {
    const { lineNumber, columnNumber } = this.lines.positionOf(offset);
    return { path: this.path, line: lineNumber + 1, column: columnNumber + 1 };
  }
}
