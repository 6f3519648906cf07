import type { Protocol } from 'devtools-protocol';
import { GATE, gateAround, isDependency } from '../../sources';
import { isMachinery } from '../../support/machinery';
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
  if (offset === gate?.pauseAt) {
    const request = { callFrameId: top.callFrameId, expression: `${GATE}.id`, silent: true };
    const ticket = (await thread.connection.send('Debugger.evaluateOnCallFrame', request)).result.value as number;
    top.location = thread.parkedAt.get(ticket) ?? top.location;
    return thread.parkedAt.delete(ticket) ? { ticket } : undefined;
  }
  const stop = offset === gate?.testAt ? await stopBehind(script, code, gate) : undefined;
  if (stop === undefined) return undefined;
  top.location = script.locationOf(code, stop);
  return {};
}
