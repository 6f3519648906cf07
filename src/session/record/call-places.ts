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
  NEVER,
  type Node,
  type Unit,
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
  const byNode = new Map(own.map((each) => [each.stop.unit.node, each]));
  const followsInCall = ({ stop, body }: (typeof own)[number]): boolean => {
    const before = byNode.get(statementBefore(stop.unit) as Node);
    return before?.body.node === body.node && runsStraightOn(before.stop, stop);
  };
  return new Map(
    own
      .filter((each) => !each.isFirst && (followed.has(each.body.node) || followsInCall(each)))
      .map(({ stop, body: { node } }) => [stop, [node.start, node.end]]),
  );
}

function statementBefore({ node, role, ancestors }: Unit): Node | undefined {
  const parent = ancestors.at(-1);
  const list: Node[] = role === 'statement' && parent?.type === 'BlockStatement' ? parent.body : [];
  return list[list.indexOf(node) - 1];
}

/** Whether a call that gets to `stop` has had `before` recorded, and has not been suspended since. */
function runsStraightOn(before: LineStop, stop: LineStop): boolean {
  const { file, unit } = before;
  // With other code before it on its line, it may not count as a new line.
  const opensLine =
    file
      .line(before.line)
      .slice(0, before.column - 1)
      .trim() === '';
  const between = file.text.slice(unit.node.start, stop.unit.node.start);
  return opensLine && before.newFrom !== NEVER && !/\b(await|yield)\b/.test(between);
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
