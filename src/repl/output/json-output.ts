import { StringDecoder } from 'node:string_decoder';
import type { Report } from '../../commands';
import type { DebuggerEvent, PrintedLine, StopEvent } from '../../protocol';
import { parsePiece } from '../language/read-line';
import { errorLine, type Output, type Write } from './output';
import { render, type Style } from './render';

/** Events for a program that drives the debugger. It also takes the debugged program's output. */
export class JsonOutput implements Output {
  readonly isForPeople = false;
  /** No output of a program starts with this by chance. */
  readonly frame = `\0${crypto.randomUUID()}`;
  private readonly open: { command: string; text: string; data?: unknown }[] = [];
  private readonly decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
  private held = '';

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
    this.output('stdout', this.held + this.decoders.stdout.end());
    this.output('stderr', this.decoders.stderr.end());
    this.held = '';
    this.emit({ type: 'exit', status });
  }

  /** The agent writes traced and logged lines into stdout, each after the frame, so that they stay in order. */
  write(stream: 'stdout' | 'stderr', bytes: Buffer): void {
    const decoded = this.decoders[stream].write(bytes);
    if (stream === 'stderr') return this.output(stream, decoded);
    let text = this.held + decoded;
    for (
      let start = text.indexOf(this.frame);
      start >= 0 && text.includes('\n', start);
      start = text.indexOf(this.frame)
    ) {
      const end = text.indexOf('\n', start);
      this.output(stream, text.slice(0, start));
      this.writeLine(text.slice(start + this.frame.length, end + 1));
      text = text.slice(end + 1);
    }
    const last = text.lastIndexOf('\0');
    const isCutShort = last >= 0 && this.frame.startsWith(text.slice(last, last + this.frame.length));
    this.held = isCutShort ? text.slice(last) : '';
    this.output(stream, isCutShort ? text.slice(0, last) : text);
  }

  private output(stream: 'stdout' | 'stderr', text: string): void {
    if (text !== '') this.emit({ type: 'output', stream, text });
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
