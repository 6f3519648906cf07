import { isMainThread } from 'node:worker_threads';
import { withoutStubs } from '../../support/program-realm';

/**
 * Node queues what a full pipe does not take, and a line that the agent writes would pass that. This makes the program
 * wait for a pipe, as it does for a file or a terminal.
 */
export function blockOnOutput(): void {
  if (!isMainThread) return;
  for (const name of ['stdout', 'stderr'] as const) streamOf(name)?._handle?.setBlocking?.(true);
}

function streamOf(name: 'stdout' | 'stderr'): { _handle?: { setBlocking?(isBlocking: boolean): void } } | undefined {
  try {
    return withoutStubs(() => process[name] as object);
  } catch {
    return undefined; // Node makes it at the first use. If the program's stubs break that, it has none to write to.
  }
}
