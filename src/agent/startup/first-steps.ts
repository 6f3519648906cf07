// What the preload does before there is a realm. None of the program has run by then.
import { existsSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { FOLLOW_VARIABLE } from '../../protocol';
import { startSideThread } from '../link/side-thread';
import { currentAgent, isPrepared } from './current-agent';
import { restartIfOptionsAreLost } from './env-files';
import { stopFollowing } from './following';
import { greetingOfProcess, type RelayTask } from './greeting';
import { launchNote } from './launch-note';
import { discountFrozenTime, hasInspector } from './no-inspector';
import { leaveInterruptsToDebugger } from './shared-console';

/**
 * Hides how the thread was started, and calls the debugger. A relay takes as long to start as the agent takes to load, so
 * it comes first. Undefined if no debugger is to come.
 */
export function takeFirstSteps(ownPath: string): { relay?: Int32Array } | undefined {
  if (currentAgent()) return undefined;
  if (isMainThread) restartIfOptionsAreLost();
  if (isMainThread) leaveInterruptsToDebugger(launchNote.followAt ?? process.env[FOLLOW_VARIABLE]);
  if (isMainThread && !isPrepared() && !hasInspector()) {
    // The environment stays as it is, for the children.
    if (process.execArgv.includes('--test')) discountFrozenTime();
    return undefined;
  }
  // Children inherit `execArgv`, and would wait for a debugger of their own.
  process.execArgv.splice(0, process.execArgv.indexOf(ownPath) + 1);
  const socket = stopFollowing(process.env);
  if (!isMainThread || socket === undefined || !existsSync(socket)) return isPrepared() ? {} : undefined;
  const task: RelayTask = { socket, listens: false, greeting: greetingOfProcess() };
  return { relay: startSideThread('relay', task) };
}
