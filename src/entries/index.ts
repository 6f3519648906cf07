import * as calls from '../api/calls';
import { installedEntry } from '../support/library/installed';

export type { BreakpointOptions, ByebugOptions } from '../api/calls';
export type * from '../protocol/json-events';

const chosen = installedEntry<typeof calls>('index') ?? calls;

export const byebug: typeof calls.byebug = chosen.byebug;
export const breakpoint: typeof calls.breakpoint = chosen.breakpoint;
