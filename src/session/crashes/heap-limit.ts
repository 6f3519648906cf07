// Where a program would run out of memory, V8's debugger makes the heap four times as large, and pauses.
import type { SkipRules } from '../model/skip-rules';
import { type Stop, stopAt } from '../model/stop';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';

export function isOutOfMemory({ event }: Pause): boolean {
  const { reasons = [event] } = (event.reason === 'ambiguous' ? event.data : {}) as { reasons?: { reason: string }[] };
  return reasons.some(({ reason }) => reason === 'OOM');
}

export async function outOfMemoryStop(pause: Pause, skip: SkipRules): Promise<Stop> {
  return stopAt(pause, 'memory', await pause.nearestUserFrame(skip));
}

/** Ends the paused thread as V8 and Node would have. The true limit is back once the last debugger is off. */
export async function endAtHeapLimit({ agent, connection }: Thread): Promise<void> {
  await agent.call('agent.prolongPause');
  await connection.send('Debugger.disable');
  // There is no answer, or an error as a worker is terminated.
  await Promise.allSettled([agent.call('agent.fillHeap')]);
}
