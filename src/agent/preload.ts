import { isMainThread, parentPort } from 'node:worker_threads';
import { installAgent } from './agent';
import { closeInspector } from './process-hooks';

/** Runs before the program, in each of its threads: hides how it was started, and waits for the debugger. */
export function preload(ownPath: string): void {
  delete require.cache[ownPath];
  // The thread that Node runs loader hooks in has none of the user's code.
  if (!isMainThread && !parentPort) return;
  hideFlags(ownPath);
  installAgent(closeInspector)?.messenger.hold({ type: 'started' });
}

/** Children inherit `execArgv`, and would wait for a debugger of their own. */
function hideFlags(ownPath: string): void {
  const end = process.execArgv.indexOf(ownPath) + 1;
  if (end > 0 && process.execArgv[0]?.startsWith('--inspect-brk')) process.execArgv.splice(0, end);
}
