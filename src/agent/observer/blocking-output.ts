import { isMainThread } from 'node:worker_threads';

/**
 * Node queues what a full pipe does not take, and a line that the agent writes would pass that. This makes the program
 * wait for a pipe, as it does for a file or a terminal.
 */
export function blockOnOutput(): void {
  if (!isMainThread) return;
  for (const stream of [process.stdout, process.stderr])
    (stream as { _handle?: { setBlocking?(isBlocking: boolean): void } })._handle?.setBlocking?.(true);
}
