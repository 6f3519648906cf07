import type { Protocol } from 'devtools-protocol';
import { type Stop, stopAt } from '../model/stop';
import { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import { isInAwaitedCall, staysInAwaitedCall, suspendedFrame } from './suspended-call';

type Location = Protocol.Debugger.Location;

/** A stop again, at a later pause that has the same stack. With no earlier pause, it is in the top frame. */
export async function sameStopAt(
  earlier: Omit<Stop, 'frames'>,
  pause: Pause,
  moved = (location: Location): Location => location,
): Promise<Stop> {
  const { frame: was, pause: before, reason } = earlier;
  if (was?.values.kind === 'suspended') {
    const { location, functionLocation = location } = was.call;
    const call = { ...was.call, location: moved(location), functionLocation: moved(functionLocation) };
    const frame = suspendedFrame(new Frame(was.thread, call, was.values), pause);
    await staysInAwaitedCall(pause, frame);
    return { ...earlier, ...(await stopAt(pause, reason, frame)), frames: () => Promise.resolve([frame]) };
  }
  const frame = !before ? pause.top : was && pause.frameAtDepth(before.depth - before.frames.indexOf(was));
  if (frame && isInAwaitedCall(earlier)) await staysInAwaitedCall(pause, frame);
  const stop = await stopAt(pause, reason, frame);
  // The frames of `byebug()` itself are not shown.
  const hidden = frame && 'request' in earlier ? pause.frames.indexOf(frame) : 0;
  return { ...earlier, ...stop, frames: async () => (await stop.frames()).slice(hidden) };
}
