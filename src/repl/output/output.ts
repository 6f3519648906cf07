import type { Report } from '../../commands';
import { formatPrintedLine, type PrintedLine, type StopEvent } from '../../protocol';
import { printable } from '../../support/printable';
import { render, type Style } from './render';

/** Where the debugger's words go: to a person, or to a program. */
export interface Output {
  /** Whether it shows a stop as a listing. If not, it wants `stopped` called. */
  readonly isForPeople: boolean;
  begin(command: string): void;
  report(report: Report, style: Style): void;
  /** Ends the command that was begun last, with the error if it failed. */
  end(error?: string): void;
  /** Something amiss that is no command's outcome. */
  warn(text: string): void;
  printed(line: PrintedLine, style: Style): void;
  stopped(event: StopEvent): void;
  exited(status: number): void;
}

export type Write = (text: string) => void;

export function errorLine(text: string): string {
  return `*** ${printable(text)}\n`;
}

export class TextOutput implements Output {
  readonly isForPeople = true;

  constructor(
    private readonly write: Write,
    private readonly writeError: Write,
  ) {}

  begin(): void {}

  report(report: Report, style: Style): void {
    this.write(render(report, style));
  }

  end(error?: string): void {
    if (error !== undefined) this.warn(error);
  }

  warn(text: string): void {
    this.writeError(errorLine(text));
  }

  printed(line: PrintedLine, { settings }: Style): void {
    this.write(formatPrintedLine(line, settings.basename));
  }

  stopped(): void {}

  exited(): void {}
}
