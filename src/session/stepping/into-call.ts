import { callMadeAt, matchUnit, type SourceFile } from '../../sources';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { ReliableSteps } from './reliable-steps';
import type { Stepper } from './stepper';

/** Steps into one of these calls of the top frame, and over its others. `isMissed` if the line ends before that. */
export async function intoCall(
  steps: ReliableSteps,
  stepper: Stepper,
  from: Pause,
  keys: number[],
): Promise<{ pause: Pause; isMissed: boolean }> {
  const { top } = from;
  const { line } = top.position;
  const first = sourceUnitOf(top);
  const isOnLine = (frame: Frame): boolean => frame.position.line === line || sourceUnitOf(frame) === first;
  for (let [pause, depth] = [from, from.depth]; ;) {
    pause = await stepper.step(pause);
    // After an await, the call goes on at another depth.
    const mayHaveMoved = top.body?.suspensions.length !== 0 && !pause.frameAtDepth(depth)?.isSameFunction(top);
    const own = mayHaveMoved ? pause.frames.findLast((frame) => frame.isSameFunction(top)) : pause.frameAtDepth(depth);
    const at = own?.isSameFunction(top) ? await own.load() : undefined;
    if (!own || !at || !isOnLine(own)) return { pause, isMissed: true };
    depth = pause.depth - pause.frames.indexOf(own);
    if (own === pause.top) continue;
    const origin = at.code.originOf(at.offset);
    if (origin && keys.includes(keyAt(origin.file, origin.offset))) return { pause, isMissed: false };
    pause = await steps.outTo(pause, depth);
    await pause.top.load();
    if (pause.top.isSameFunction(top) && !isOnLine(pause.top) && (await pause.lineStop()))
      return { pause, isMissed: true };
  }
}

function keyAt(file: SourceFile, offset: number): number {
  return callMadeAt(file, offset) ?? -1;
}

function sourceUnitOf({ at }: Frame): unknown {
  return at && matchUnit(at.code, at.offset)?.source.node;
}
