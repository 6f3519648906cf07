import { hasParts } from '../support/library/installed';
import { node } from '../support/library/platform';
import { caller, rendering } from './parts';
import { ATTACHED, mayBeDebugged } from './presence';

const traceNames = new Set<string>();
let isTapped = false;

/** Under a debugger, `trace` must be ready before it is called. `name` is one by which the program calls it. */
export function prepareForDebuggers(name: string): void {
  if (!hasParts) return;
  if (traceNames.size === 0) {
    node?.on(ATTACHED, tap);
    // Node announces in this way that the inspector has opened, by `inspector.open` or by SIGUSR1.
    node?.on('internalMessage', (message?: { cmd?: string }) => {
      // Not at once: if Node is about to wait for a client, it would miss one that comes meanwhile.
      if (message?.cmd === 'NODE_DEBUG_ENABLED') node?.nextTick(tap);
    });
  }
  if (traceNames.has(name)) return;
  traceNames.add(name);
  if (mayBeDebugged()) tap();
}

/** Runs `work` out of any debugger's sight. A step would otherwise crawl through all that it asks of Node. */
export function quietly<Result>(work: () => Result): Result {
  if (hasParts && !isTapped && mayBeDebugged()) tap();
  return isTapped ? caller().quietly(work) : work();
}

function tap(): void {
  isTapped = true;
  caller().tap(traceNames);
  quietly(rendering);
}
