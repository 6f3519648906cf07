import { url } from 'node:inspector';
import { runInThisContext } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { lazy } from '../support/lazy';

// A pause takes a round trip to the client at the least, and an ignored statement some nanoseconds.
const SHORTEST_PAUSE = 100_000n;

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
  return process.hrtime.bigint() - start > SHORTEST_PAUSE && process.resourceUsage().voluntaryContextSwitches > waits;
}

function isInspected(): boolean {
  // A worker is not told of the port, through which a debugger reaches it too.
  return !isMainThread || url() !== undefined;
}
