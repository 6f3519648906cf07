import type { Spot } from '../../protocol';
import { callSites } from '../node/call-sites';

/** V8 has more methods than Node's types name. */
export type V8CallSite = NodeJS.CallSite & { getPosition(): number; isAsync(): boolean };

/** A function that is running. Only the frames below it are looked at. */
export type Marker = (...args: never[]) => unknown;

/** The program's frames, for a function that a condition or an evaluation has called. Async callers come last. */
export function sitesBelowEvaluation(marker: Marker, limit: number): V8CallSite[] {
  return callSites(limit + 1, marker).slice(1);
}

/** The program's frames, for a promise hook. Node puts a frame of its own between them if there are several hooks. */
export function sitesBelowHook(marker: Marker, limit: number): V8CallSite[] {
  const sites = callSites(limit + 1, marker) as V8CallSite[];
  return sites[0]?.getFileName() === 'node:internal/promise_hooks' ? sites.slice(1) : sites;
}

/** How many of them are on the stack. */
export function depthOf(sites: V8CallSite[]): number {
  let depth = sites.length;
  while (sites[depth - 1]?.isAsync()) depth--;
  return depth;
}

export function spotOf(site: V8CallSite): Spot {
  return { url: site.getFileName() ?? '', offset: site.getPosition() };
}
