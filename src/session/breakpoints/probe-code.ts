import type { BreakpointWork } from '../../sources';
import type { Breakpoint } from '../model/requests';

/** What the program can do for a breakpoint by itself. Undefined if that is nothing, and it always pauses. */
export function workOf({ id, condition, log, pieces, ignoreCount, hitTest }: Breakpoint): BreakpointWork | undefined {
  // Hits are counted in the debugger.
  const work = { id, condition, log: ignoreCount === 0 && !hitTest ? (pieces ?? log) : undefined };
  return condition === undefined && work.log === undefined ? undefined : work;
}
