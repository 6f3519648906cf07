// Stopped calls that wait at their gates, so that the event loop can turn.
import { GATE, isFollowedByGate } from '../../sources';
import { remember } from '../../support/lazy';
import { type Stop, stopAt } from '../model/stop';
import { callCode } from '../v8/agent-handle';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';

const parked = new WeakMap<Thread, Map<number, Stop>>();
let lastTicket = 0;

export function newTicket(): number {
  return ++lastTicket;
}

/** Whether the stop's frame gets to a gate with no effect on the way. */
export async function isAtGate(stop: Stop): Promise<boolean> {
  const { pause, frame } = stop;
  const at = pause && !pause.isThrow && !stop.live ? await frame?.load() : undefined;
  if (!pause || !frame || !at) return false;
  if (frame === pause.top && pause.gate) return true;
  const hasAsked =
    frame === pause.top ? frame.unit?.node.type === 'DebuggerStatement' : 'request' in stop && !stop.call;
  return hasAsked && isFollowedByGate(at.code, at.offset);
}

/** Once the thread goes on, the call waits until the gate with this ticket is opened. Then it stops as it did here. */
export async function park(stop: Stop): Promise<number> {
  const { thread, frame } = stop;
  const ticket = newTicket();
  await frame?.evaluate(`void(${GATE}=${callCode('gates.shut', ticket)})`);
  if (frame) thread.parkedAt.set(ticket, frame.call.location);
  remember(parked, thread, () => new Map<number, Stop>()).set(ticket, stop);
  return ticket;
}

/** The stop that a call was parked at, if this pause is its return. */
export async function unparkedStop(pause: Pause): Promise<Stop | undefined> {
  const stops = parked.get(pause.thread);
  const ticket = pause.gate?.ticket ?? 0;
  const earlier = stops?.get(ticket);
  if (!earlier) return undefined;
  stops?.delete(ticket);
  const { reason, breakpoints, watchpoints, commands, frame } = earlier;
  const stop = await stopAt(pause, reason, pause.top);
  pause.top.shownAt = frame?.shownAt;
  return { ...stop, breakpoints, watchpoints, commands };
}
