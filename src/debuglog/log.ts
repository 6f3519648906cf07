import { causeOf } from '../support/errors';
import { node } from '../support/library/platform';
import { DebugLogError } from './error';
import { openLogFile } from './log-file';
import { joinRun, passOn } from './run';

/** Takes whole lines, each with its newline. */
export type Sink = (text: string) => void;

const INDENT = '  ';

/** The one log of this thread: where its lines go, and how they start. */
class Log {
  isOn = true;
  hasColor = false;
  private run = joinRun();
  private readonly clock = performance;
  private readonly zero = this.clock.now() - (Date.now() - this.run.importedAt);
  private sink?: Sink;
  private hasWarned = false;
  private depth = 0;
  private stampedTenths = NaN;
  private stamp = '';
  private margin = '';

  /** Throws a DebugLogError, and changes nothing, if the file cannot be written. */
  useFile(path = this.run.path): void {
    const run = { ...this.run, path };
    this.useSink(openLogFile(run));
    passOn((this.run = run));
  }

  useSink(sink: Sink): void {
    this.sink = sink;
  }

  useColor(hasColor: boolean): void {
    this.hasColor = hasColor;
    this.stampedTenths = NaN;
  }

  indentBy(levels: number): void {
    this.depth = Math.max(0, this.depth + levels);
    this.stampedTenths = NaN;
  }

  write(entry: string): void {
    this.send(this.linesOf(entry));
  }

  /** No line of another thread or process comes between these. */
  writeTogether(entries: string[]): void {
    this.send(entries.map((entry) => this.linesOf(entry)).join(''));
  }

  private linesOf(entry: string): string {
    const tenths = Math.floor((this.clock.now() - this.zero) / 100);
    if (tenths !== this.stampedTenths) this.restamp(tenths);
    // A search joins the pieces of a string. In this order, the write needs no second joining.
    const line = `${this.stamp}${entry}\n`;
    return line.indexOf('\n') === line.length - 1 ? line : `${this.stamp}${entry.replaceAll('\n', this.margin)}\n`;
  }

  private restamp(tenths: number): void {
    const stamp = `[${(Math.max(0, tenths) / 10).toFixed(1).padStart(4, '0')}]`;
    const gap = ` ${INDENT.repeat(this.depth)}`;
    this.stampedTenths = tenths;
    this.stamp = (this.hasColor ? `\x1b[2m${stamp}\x1b[22m` : stamp) + gap;
    this.margin = `\n${' '.repeat(stamp.length)}${gap}`;
  }

  private send(text: string): void {
    try {
      (this.sink ??= node ? openLogFile(this.run) : toConsole)(text);
    } catch (error) {
      if (this.hasWarned) return;
      this.hasWarned = true;
      const cause = error instanceof DebugLogError ? error.message : `Cannot write the log: ${causeOf(error)}.`;
      console.error('%s', `DebugLog: ${cause} Lines are lost for as long as that lasts.`);
    }
  }
}

/** A browser has no files. */
function toConsole(text: string): void {
  console.log('%s', text.slice(0, -1));
}

export const log = new Log();
