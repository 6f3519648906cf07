import type { Runtime } from 'node:inspector';
import { isUsers, positionIn, scriptOrGenerated } from '../debuglog/scope/loaded-script';
import { OwnSession } from '../debuglog/scope/own-session';
import type { CompiledScript } from '../sources/maps/compiled-script';
import { readSource } from '../sources/text/source-text';
import { remember } from '../support/lazy';
import { record } from '../tracing/flame/record';
import { sourceFrameOf } from '../tracing/flame/source-frame';

export function startFlameGraph(): () => void {
  return record(toSource);
}

/** Packages keep V8's names: parsing them all would hold up the exit. */
function toSource(frames: Runtime.CallFrame[]): Runtime.CallFrame[] {
  const session = new OwnSession();
  const compiled = new Map<string, CompiledScript>();
  const mapped = new Map<string, Runtime.CallFrame>();
  try {
    return frames.map((frame) => {
      const info = session.scripts.get(frame.scriptId);
      if (!info || !isUsers(info) || frame.lineNumber < 0) return frame;
      const script = remember(compiled, info.scriptId, () => scriptOrGenerated(session, info, readSource));
      const offset = script.lines.offsetOf(positionIn(info, frame));
      const key = `${info.scriptId}:${offset}:${frame.functionName}`;
      return remember(mapped, key, () => sourceFrameOf(frame, script, offset));
    });
  } finally {
    session.close();
  }
}
