import type { Awaiter } from '../../protocol';
import { callSites } from './call-sites';

/** The async functions that wait for the running one. V8 knows these at no cost to the program. */
export function awaiters(): Awaiter[] {
  const sites = callSites(Infinity, awaiters).filter((site) => (site as unknown as { isAsync(): boolean }).isAsync());
  return sites.flatMap((site, index) => {
    const [url, line, column] = [site.getFileName(), site.getLineNumber(), site.getColumnNumber()];
    if (!url || !line || !column) return [];
    const functionName = site.getFunctionName() ?? '';
    return [{ url, lineNumber: line - 1, columnNumber: column - 1, functionName, isDirect: index === 0 }];
  });
}
