import type { Report } from '../commands';
import { formatPrintedLine, type PrintedLine, type StopEvent } from '../protocol';
import { type Output, render, type Style } from '../repl';
import { FramedOutput } from '../support/framed-output';
import { Excerpt } from './excerpt';
import type { Reply } from './reply';

/** Collects all that the debugger and the program have to say between two replies. */
export class News implements Output {
  readonly isForPeople = false;
  readonly capture = new FramedOutput({
    output: (_stream, text) => this.output.add(text),
    framed: (json) => this.printed(JSON.parse(json) as PrintedLine),
  });
  /** Of the stop that was announced last. */
  headline = '';
  private readonly results = new Excerpt(5000, 3000);
  private readonly errors = new Excerpt(1500, 500);
  private readonly warnings = new Excerpt(1500, 500);
  private readonly output = new Excerpt(1500, 4500);
  /** A stop that no reply has shown yet, in a line or two. */
  private untold?: string;

  constructor(private readonly shown: (path: string) => string) {}

  begin(): void {
    this.tellOfStop();
  }

  report(report: Report, style: Style): void {
    this.results.add(render(report, style));
  }

  end(error?: string): void {
    if (error !== undefined) this.errors.add(`${error}\n`);
  }

  warn(text: string): void {
    this.warnings.add(`${text}\n`);
  }

  printed(line: PrintedLine): void {
    this.output.add(formatPrintedLine(line.type === 'watch' ? line : { ...line, file: this.shown(line.file) }, false));
  }

  stopped({ file, line, reason, text }: StopEvent): void {
    this.tellOfStop();
    this.headline = text;
    this.untold = `Stopped (${reason})${file === null ? '' : ` at ${this.shown(file)}:${line}`}\n${text && `${text}\n`}`;
  }

  exited(): void {
    this.tellOfStop();
    this.capture.end();
  }

  take(): Pick<Reply, 'result' | 'error' | 'warnings' | 'output'> {
    this.untold = undefined;
    return {
      result: this.results.take(),
      error: this.errors.take(),
      warnings: this.warnings.take(),
      output: this.output.take(),
    };
  }

  /** More has happened since, so the stop gets its place among the results. */
  private tellOfStop(): void {
    this.results.add(this.untold ?? '');
    this.untold = undefined;
  }
}
