import type { Report } from '../../commands';
import type { DebuggerEvent, PrintedLine, StopEvent } from '../../protocol';
import { FramedOutput } from '../../support/framed-output';
import { parsePiece } from '../language/read-line';
import { errorLine, type Output, type Write } from './output';
import { render, type Style } from './render';

/** Events for a program that drives the debugger. */
export class JsonOutput implements Output {
  readonly isForPeople = false;
  /** Takes the debugged program's output. */
  readonly capture = new FramedOutput({
    output: (stream, text) => this.emit({ type: 'output', stream, text }),
    framed: (json) => this.writeLine(`${json}\n`),
  });
  private readonly open: { command: string; text: string; data?: unknown }[] = [];

  constructor(
    private readonly writeLine: Write,
    private readonly writeError: Write,
  ) {}

  begin(command: string): void {
    this.open.push({ command, text: '' });
  }

  report(report: Report, style: Style): void {
    const current = this.open.at(-1);
    if (!current) return;
    current.text += render(report, style);
    current.data ??= dataOf(report);
  }

  end(message?: string): void {
    const { command = '', text = '', data } = this.open.pop() ?? {};
    // The data of the first line of a file would pass for that of the whole.
    const isFile = parsePiece(command).command?.name === 'source';
    this.emit(
      message === undefined
        ? { type: 'result', command, text: text.replace(/\n$/, ''), data: isFile ? undefined : data }
        : { type: 'error', command, message },
    );
  }

  warn(text: string): void {
    this.emit({ type: 'warning', message: text });
    this.writeError(errorLine(text));
  }

  printed(line: PrintedLine): void {
    this.emit(line);
  }

  stopped(event: StopEvent): void {
    this.emit(event);
  }

  exited(status: number): void {
    this.capture.end();
    this.emit({ type: 'exit', status });
  }

  private emit(event: DebuggerEvent): void {
    this.writeLine(`${JSON.stringify(event)}\n`);
  }
}

function dataOf(report: Report): unknown {
  switch (report.kind) {
    case 'text':
      return report.data;
    case 'value':
      return undefined;
    case 'listing': {
      const { file, first, last, current } = report;
      return { file: file.path, first, last, current };
    }
    case 'backtrace':
      return report.rows.flatMap((row) =>
        'index' in row ? [{ ...row, isSelected: undefined, selected: row.isSelected }] : [],
      );
    case 'variables':
      return report.variables;
    case 'displays':
      return report.displays;
  }
}
