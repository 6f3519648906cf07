import { existsSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { blockUntil, SideThread } from '../link/side-thread';
import { closeInspector } from '../node/process-hooks';
import { restartIfOptionsAreLost } from './env-files';
import { stopFollowing } from './following';
import { greetingOfProcess, type RelayTask } from './greeting';
import { currentAgent, installAgent, isPrepared } from './install';
import { lendPort } from './lent-port';
import { discountFrozenTime, hasInspector } from './no-inspector';

/** Runs before the program, in each of its threads: hides how it was started, and waits for the debugger. */
export function preload(ownPath: string): void {
  if (currentAgent()) return;
  if (isMainThread) restartIfOptionsAreLost();
  if (isMainThread && !isPrepared() && !hasInspector()) {
    // The environment stays as it is, for the children.
    if (process.execArgv.includes('--test')) discountFrozenTime();
    return;
  }
  hideFlags(ownPath);
  const socket = stopFollowing(process.env);
  const isFollowed = isMainThread && socket !== undefined && existsSync(socket);
  const relay = isFollowed ? reachDebugger(socket) : undefined;
  if (!isPrepared() || relay?.hasEnded) return;
  const agent = installAgent(relay?.letGo ?? closeInspector);
  agent.offspring.hookWorkers(() => agent.messenger.isOpen);
  if (isMainThread && !relay) lendPort(agent);
  agent.messenger.hold({ type: 'started' });
}

function reachDebugger(socket: string): SideThread {
  const relay = new SideThread('relay', { socket, listens: false, greeting: greetingOfProcess() } satisfies RelayTask);
  blockUntil(() => isPrepared() || relay.hasEnded);
  return relay;
}

/** Children inherit `execArgv`, and would wait for a debugger of their own. */
function hideFlags(ownPath: string): void {
  process.execArgv.splice(0, process.execArgv.indexOf(ownPath) + 1);
}
