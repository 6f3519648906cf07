import { url } from 'node:inspector';
import type * as Inspector from 'node:inspector';
import { intercept } from '../node/intercept';
import { nodeInternal } from '../node/node-internals';
import { hideConsoleFromV8 } from './console-gate';

export interface InspectorListener {
  /** Whether the port, if one is open, is the debugger's. */
  hasOwnPort(): boolean;
  measuresCoverage(): void;
}

/** Notices what the program does with `node:inspector` itself, as the debugger must not get in the way of that. */
export function watchInspectorUse(listener: InspectorListener): void {
  let readsConsole = false;
  hideConsoleFromV8(() => readsConsole || (!listener.hasOwnPort() && url() !== undefined));
  intercept(nodeInternal<typeof Inspector>('inspector').Session.prototype, 'post', (post, method) => {
    readsConsole ||= method === 'Runtime.enable' || method === 'Console.enable';
    if (method === 'Profiler.startPreciseCoverage') listener.measuresCoverage();
    return post();
  });
}
