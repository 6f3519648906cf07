import type { StopInfo } from '../../session';
import type { Piece } from './command-file';
import { FAILURE_REPORT, leaves } from './stop-commands';

export const MOST_REPORTS = 50;

/** What is run at each failure when nobody is prompted: the commands that were left at the first one, or a report. */
export class FailureRoutine {
  private commands: Piece[] = [];
  private reportCount = 0;
  private hasRunCommands = false;

  /** For a failure that has just been shown. A list with a `continue` in its middle is a script, and is not repeated. */
  begin(queue: Piece[], repeats: boolean): void {
    this.hasRunCommands = false;
    if (!repeats) return;
    if (queue.length === 0) queue.push(...this.commands);
    else if (!queue.slice(0, -1).some(({ text }) => leaves(text))) this.commands = [...queue];
  }

  noteCommand(): void {
    this.hasRunCommands = true;
  }

  /** The report, unless some command has looked at the failure already. */
  report(stop: StopInfo | undefined): Piece[] {
    if (!stop?.failure || this.hasRunCommands) return [];
    this.hasRunCommands = true;
    this.reportCount++;
    return stop.frame ? FAILURE_REPORT.map((text) => ({ text })) : [];
  }

  get isExhausted(): boolean {
    return this.reportCount >= MOST_REPORTS;
  }
}
