import { isMainThread } from 'node:worker_threads';
import { DebuggerLatch } from '../link/debugger-latch';
import { blockUntil, SideThread } from '../link/side-thread';
import { closeInspector } from '../node/process-hooks';
import { isPrepared } from './current-agent';
import { installAgent } from './install';
import { lendPort } from './lent-port';

/** Runs before the program, in each of its threads, and waits for the debugger. `relayEnded` is of a relay on its way there. */
export function preload(relayEnded?: Int32Array): void {
  const relay = relayEnded && new SideThread(relayEnded);
  const latch = new DebuggerLatch();
  // Turning V8's debugger on takes a while, which is better spent now than when the relay is there.
  if (relay && !isPrepared()) latch.hold(true);
  if (relay) blockUntil(() => isPrepared() || relay.hasEnded);
  if (isPrepared() && !relay?.hasEnded) {
    const agent = installAgent(relay?.letGo ?? closeInspector);
    agent.offspring.hookWorkers(() => agent.messenger.isOpen);
    if (isMainThread && !relay) lendPort(agent);
    agent.messenger.hold({ type: 'started' });
  }
  latch.release();
}
