import type { CallPlace } from '../../agent';
import { Trait } from '../../protocol';
import {
  ALWAYS,
  type Body,
  bodyAt,
  type CompiledScript,
  functionOf,
  isFunction,
  type LineStop,
  type Node,
} from '../../sources';
import { isInInitialiser, traitsOf } from '../watch/observed-point';

/** For the stops of whole functions: those by which the record can tell that the program is still in the same call. */
export function callPlacesOf(code: CompiledScript, stops: LineStop[]): Map<LineStop, CallPlace> {
  const own = stops
    .filter(({ unit }) => !isInInitialiser(unit))
    .map((stop) => ({ stop, body: bodyAt(code, stop.offset), isFirst: startsEachCall(stop) }));
  const followed = new Set(
    own.flatMap(({ stop, body, isFirst }) => (isFirst && runsThrough(stop, body) ? body.node : [])),
  );
  return new Map(
    own
      .filter(({ body }) => followed.has(body.node))
      .map(({ stop, body: { node }, isFirst }) => [stop, [node.start, node.end, isFirst]]),
  );
}

/** On the line of its function's head, it may count as the line that made the call, and so not be recorded. */
function startsEachCall(stop: LineStop): boolean {
  const owner = functionOf(stop.unit);
  const isOwnLine = stop.newFrom === ALWAYS || !owner || stop.file.positionOf(owner.start).line < stop.line;
  return isOwnLine && (traitsOf(stop) & Trait.entry) !== 0;
}

/** A compiler may have made an async function into a plain one that is called again for each part. */
function runsThrough({ unit }: LineStop, { node, suspensions }: Body): boolean {
  const canSuspend = (owner?: Node): boolean =>
    owner !== undefined && isFunction(owner) && (owner.async || owner.generator);
  return suspensions.length === 0 && !canSuspend(node) && !canSuspend(functionOf(unit));
}
