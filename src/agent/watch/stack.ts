import { callSites } from '../node/call-sites';
import type { Spot } from '../../protocol/observer';

/** V8 has more methods than Node's types name. */
export type Site = NodeJS.CallSite & { getPosition(): number; isAsync(): boolean };

/** A function that is running. Only the frames below it are looked at. */
export type Marker = (...args: never[]) => unknown;

/** The program's frames, for a function that a condition or an evaluation has called. Async callers come last. */
export function sitesBelowEvaluation(marker: Marker, limit: number): Site[] {
  return callSites(limit + 1, marker).slice(1);
}

/** The program's frames, for a promise hook. Node puts a frame of its own between them if there are several hooks. */
export function sitesBelowHook(marker: Marker, limit: number): Site[] {
  const sites = callSites(limit + 1, marker) as Site[];
  return sites[0]?.getFileName() === 'node:internal/promise_hooks' ? sites.slice(1) : sites;
}

/** How many of them are on the stack. */
export function depthOf(sites: Site[]): number {
  let depth = sites.length;
  while (sites[depth - 1]?.isAsync()) depth--;
  return depth;
}

export function spotOf(site: Site): Spot {
  return { url: site.getFileName() ?? '', offset: site.getPosition() };
}
