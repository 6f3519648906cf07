import { lazy } from '../support/lazy';
import { parseFile } from './folded-syntax';
import { Lines, type SourcePosition } from './lines';
import { languageOf, type Syntax } from './syntax';

/** One file as the user wrote it, in the version that the program runs. */
export class SourceFile {
  readonly lines: Lines;
  readonly syntax: () => Syntax;

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    this.lines = new Lines(text);
    this.syntax = lazy(() => parseFile(text, languageOf(path)));
  }

  /** The text of a line, counted from 1, without its terminator or a byte-order mark. */
  line(line: number): string {
    const { start, end } = this.lines.span(line - 1);
    const text = this.text.slice(start === 0 && this.text.startsWith('\ufeff') ? 1 : start, end);
    const terminator = /\r?\n$|[\r\u2028\u2029]$/.exec(text.slice(-2));
    return terminator ? text.slice(0, -terminator[0].length) : text;
  }

  positionOf(offset: number): SourcePosition {
    const { lineNumber, columnNumber } = this.lines.positionOf(offset);
    return { path: this.path, line: lineNumber + 1, column: columnNumber + 1 };
  }
}
