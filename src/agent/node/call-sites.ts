import { ownList } from '../../support/program-realm';

// This is the `Error` of tsbug's realm, which the program can neither freeze nor hook.
const sitesAsTheyAre = (_error: Error, sites: NodeJS.CallSite[]): NodeJS.CallSite[] => sites;

/** V8's structured stack below `above`. */
export function callSites(limit: number, above: (...args: never[]) => unknown): NodeJS.CallSite[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- only saved and put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  try {
    Error.prepareStackTrace = sitesAsTheyAre;
    Error.stackTraceLimit = limit;
    Error.captureStackTrace(holder, above);
    return Array.isArray(holder.stack) ? ownList(holder.stack as NodeJS.CallSite[]) : [];
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  }
}
