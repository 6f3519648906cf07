import type { Protocol } from 'devtools-protocol';
import { GATE, gateAround, isDependency } from '../../sources';
import { isMachinery } from '../../support/machinery';
import { showAt } from '../v8/frame';
import { stopBehind } from '../v8/gate-stops';
import type { AtGate } from '../v8/pause';
import type { Thread } from '../v8/thread';

/** If the pause is at a gate, gives it the place that the gate stands for. */
export async function placeGatePause(
  thread: Thread,
  { callFrames: [top], reason }: Protocol.Debugger.PausedEvent,
): Promise<AtGate | undefined> {
  const script = thread.scripts.get(top?.location.scriptId ?? '');
  if (!top || !script || isMachinery(script.path) || isDependency(script.path)) return undefined;
  if (reason === 'exception' || reason === 'promiseRejection' || top.returnValue) return undefined;
  const code = await script.load();
  const offset = script.offsetOf(code, top.location);
  const gate = gateAround(code, offset);
  if (offset !== gate?.testAt && offset !== gate?.pauseAt) return undefined;
  const stop = await stopBehind(script, code, gate);
  const leadsTo = stop === undefined ? undefined : script.locationOf(code, stop);
  if (offset === gate.testAt) {
    if (leadsTo) showAt(top, leadsTo);
    return leadsTo && { leadsTo };
  }
  const request = { callFrameId: top.callFrameId, expression: `${GATE}.id`, silent: true };
  const ticket = (await thread.connection.send('Debugger.evaluateOnCallFrame', request)).result.value as number;
  showAt(top, thread.parkedAt.get(ticket) ?? top.location);
  return thread.parkedAt.delete(ticket) ? { ticket, leadsTo } : undefined;
}

/** Whether a step from a gate is still short of the place that the gate leads to, or is there. */
export function progressTo(
  goal: Protocol.Debugger.Location,
  { callFrames: [top], reason }: Protocol.Debugger.PausedEvent,
): 'before' | 'there' | undefined {
  if (top?.location.scriptId !== goal.scriptId || reason === 'exception' || top.returnValue) return undefined;
  const { lineNumber, columnNumber = 0 } = top.location;
  const ahead = goal.lineNumber - lineNumber || (goal.columnNumber ?? 0) - columnNumber;
  return ahead === 0 ? 'there' : ahead > 0 ? 'before' : undefined;
}
