import type { Awaiter } from '../../protocol';
import { callSites } from './call-sites';

/** The async functions that wait for the running one. V8 knows these at no cost to the program. */
export function awaiters(): Awaiter[] {
  const sites = callSites(Infinity, awaiters).filter(isAwaiting);
  return sites.flatMap((site, index) => placeOf(site, index === 0) ?? []);
}

export function placeOf(site: NodeJS.CallSite, isDirect: boolean): Awaiter | undefined {
  const [url, line, column] = [site.getFileName(), site.getLineNumber(), site.getColumnNumber()];
  if (!url || !line || !column) return undefined;
  return { url, lineNumber: line - 1, columnNumber: column - 1, functionName: site.getFunctionName() ?? '', isDirect };
}

export function isAwaiting(site: NodeJS.CallSite): boolean {
  return (site as unknown as { isAsync(): boolean }).isAsync();
}
