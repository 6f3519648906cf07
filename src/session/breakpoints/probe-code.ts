import type { BreakpointWork } from '../../sources/probe-code/breakpoint-code';
import type { Breakpoint } from '../model/plan';

export { thunkOf } from '../../sources/probe-code/breakpoint-code';

/** What the program can do for a breakpoint by itself. Undefined if that is nothing, and it always pauses. */
export function workOf({ id, condition, log, ignoreCount }: Breakpoint): BreakpointWork | undefined {
  // Hits are counted down in the debugger.
  const work = { id, condition, log: ignoreCount === 0 ? log : undefined };
  return condition === undefined && work.log === undefined ? undefined : work;
}
