// V8 never pauses inside the condition of a breakpoint. A checkpoint or a mark is ordinary code, so its pauses are
// undone here.
import type { Protocol } from 'devtools-protocol';
import { checkpointAround, isDependency, isInserted } from '../../sources';
import { isMachinery } from '../../support/machinery';
import type { Action, Thread } from '../v8/thread';

const OWNER = 'checkpoint';

/**
 * How to go on from a pause in a checkpoint, or in code that one has called. Undefined for any other pause. A step that
 * ends in a checkpoint goes on to the stop behind it. Anything else becomes the hit of a probe at that stop.
 */
export async function exitFromCheckpoint(
  { probes, scripts }: Thread,
  { callFrames, reason, hitBreakpoints = [] }: Protocol.Debugger.PausedEvent,
): Promise<Action | undefined> {
  const [first] = callFrames;
  const top = scripts.get(first?.location.scriptId ?? '');
  const isThrow = reason === 'exception' || reason === 'promiseRejection';
  if (isThrow && !probes.hasArmedCheckpoints) return undefined;
  const code = top && !isMachinery(top.path) && !isDependency(top.path) ? await top.load() : undefined;
  const isPassing = first && !first.returnValue && !isThrow && hitBreakpoints.length === 0;
  if (isPassing && code && top && isInserted(code.insertions, top.offsetOf(code, first.location))) return 'stepOver';
  if (!probes.mayHaveCheckpoints) return undefined;
  for (let index = callFrames.length - 1; index >= 0; index--) {
    const { location } = callFrames[index] as Protocol.Debugger.CallFrame;
    const script = scripts.get(location.scriptId);
    const checkpoint = script?.code && checkpointAround(script.code, script.offsetOf(script.code, location));
    if (!checkpoint) continue;
    // A throw in the frame itself is the program's: its stack is full.
    if (index === 0 && reason === 'exception') break;
    if (index === 0) return 'stepOver';
    const offset = probes.stopBehind(checkpoint.key);
    if (offset === undefined) return 'stepOut';
    probes.add(OWNER, script, [{ offset }]);
    await probes.apply();
    return 'resume';
  }
  return undefined;
}

/** Takes that probe away again. It may be its function's last, so `anchor` is called first. */
export async function forgetCheckpointStop({ probes }: Thread, anchor: () => Promise<void>): Promise<void> {
  if (!probes.has(OWNER)) return;
  await anchor();
  probes.clear(OWNER);
  await probes.apply();
}
