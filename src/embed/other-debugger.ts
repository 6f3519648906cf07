import { url } from 'node:inspector';
import { runInThisContext } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { lazy } from '../support/lazy';
import { COUNTS_WAITS } from '../support/platform/abilities';

// A pause takes a round trip to the client at the least, and an ignored statement some nanoseconds.
// Where waits are not counted, the pause must also be longer than another process's turn at the CPU.
const SHORTEST_PAUSE = COUNTS_WAITS ? 100_000n : 50_000_000n;

// A script of its own, as editors pass over `node_modules`.
const pauser = lazy(() => {
  const code = '(isWanted) => {\n  // byebug() was called. Step out to reach your code.\n  if (isWanted) debugger;\n}';
  const pause = runInThisContext(code, 'byebug') as (isWanted: boolean) => void;
  // Compiling it is not to count as a pause.
  pause(false);
  return pause;
});

/** Pauses in DevTools or an editor. Node does not tell whether one is attached, so the answer is in the time it took. */
export function stopInOtherDebugger(): boolean {
  if (!isInspected()) return false;
  const pause = pauser();
  const [waits, start] = [process.resourceUsage().voluntaryContextSwitches, process.hrtime.bigint()];
  pause(true);
  const hasWaited = !COUNTS_WAITS || process.resourceUsage().voluntaryContextSwitches > waits;
  return hasWaited && process.hrtime.bigint() - start > SHORTEST_PAUSE;
}

function isInspected(): boolean {
  // A worker is not told of the port, through which a debugger reaches it too.
  return !isMainThread || url() !== undefined;
}
