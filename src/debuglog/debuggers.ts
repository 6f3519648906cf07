import { caller } from './parts';
import { mayBeDebugged } from './presence';

/** The event of `process` by which tsbug tells that it has attached to a running program. */
const ATTACHED = 'tsbug:attached';

const traceNames = new Set<string>();

/** Under a debugger, `trace` must be ready before it is called. `name` is one by which the program calls it. */
export function prepareForDebuggers(name: string): void {
  if (traceNames.size === 0) {
    // Node announces in this way that the inspector has opened, by `inspector.open` or by SIGUSR1.
    process.on('internalMessage', (message?: { cmd?: string }) => {
      if (message?.cmd === 'NODE_DEBUG_ENABLED') caller().tap(traceNames);
    });
    process.on(ATTACHED, () => caller().tap(traceNames));
  }
  if (traceNames.has(name)) return;
  traceNames.add(name);
  if (mayBeDebugged()) caller().tap(traceNames);
}

export function namesOfTrace(): ReadonlySet<string> {
  return traceNames;
}
