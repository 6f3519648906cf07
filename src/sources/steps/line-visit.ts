/** The program is about to run one of the statements of a line. */
export interface LineVisit {
  path: string;
  line: number;
  /** Its place in the order in which the line's statements run. */
  rank: number;
  /** After a statement of the same line with at least this rank, the line starts anew. */
  newFrom: number;
}

/** For the first statement of a function. */
export const ALWAYS = -1;
/** For what is inside a loop that fits on one line: all of its passes count as one visit. */
export const NEVER = 1e9;

/** The one rule by which stepping and tracing count lines. */
export function isNewLine(visit: LineVisit, last: LineVisit | undefined): boolean {
  return !last || visit.line !== last.line || visit.path !== last.path || last.rank >= visit.newFrom;
}
