import { builtin, node } from '../support/library/platform';

/** Declared in each thread that tsbug debugs. */
declare const __tsbug__: unknown;

/** The event of `process` by which tsbug tells that a debugger has come to a running program. */
export const ATTACHED = 'tsbug:attached';

/** Whether a debugger is attached, or could attach at any moment. It would see every pause. */
export function mayBeDebugged(): boolean {
  if (!node?.features.inspector) return false;
  if (typeof __tsbug__ !== 'undefined' || builtin('node:inspector').url() !== undefined) return true;
  if (builtin('node:worker_threads').isMainThread) return false;
  // A worker is not told of the port, through which a debugger reaches it too.
  const flags = [...node.execArgv, ...(node.env.NODE_OPTIONS ?? '').split(' ')];
  return flags.some((flag) => /^--inspect(-brk|-wait)?(=|$)/.test(flag));
}
