import type { Protocol } from 'devtools-protocol';
import { checkpointsNear, type Span } from '../../sources';
import type { Frame } from '../v8/frame';

// One that is left out costs a pause.
const MOST_CHECKPOINTS = 16;

/** Where V8 need not pause in a step from the frame: in the spans, and with `passesCheckpoints` in those nearby. */
export function skipListOf(
  { at, body }: Frame,
  spans: Span[] = [],
  passesCheckpoints: boolean,
): Protocol.Debugger.LocationRange[] | undefined {
  if (!at) return undefined;
  const { script, code, offset } = at;
  const checkpoints = body && passesCheckpoints ? checkpointsNear(code, body.node, offset, MOST_CHECKPOINTS) : [];
  const ranges = merged([...spans, ...checkpoints]).map(({ start, end }) => ({
    scriptId: script.id,
    start: script.locationOf(code, start),
    end: script.locationOf(code, end),
  }));
  return ranges.length > 0 ? ranges : undefined;
}

/** V8 takes only ranges that ascend and do not overlap. */
function merged(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else result.push({ start, end });
  }
  return result;
}
