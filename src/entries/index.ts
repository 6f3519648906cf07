export { breakpoint, type BreakpointOptions, byebug, type ByebugOptions } from '../api/calls';
export type * from '../support/events';
