// Turns the stack that the agent saw into the line that changed a value.
import type { Change, Spot, WatchHit } from '../../protocol';
import {
  contains,
  hasCall,
  matchReturnBefore,
  matchUnit,
  type Node,
  offsetBehindGate,
  ownAncestors,
  ownCodeHas,
  pathOfUrl,
  type UnitMatch,
} from '../../sources';
import type { SkipRules } from '../model/skip-rules';
import type { Pause } from '../v8/pause';
import type { Script } from '../v8/script';
import type { Thread } from '../v8/thread';
import { homeOf, isInInitialiser } from './observed-point';

const LONGEST_LINE = 200;

/** Finds scripts by the name that a stack trace has for them. */
export function scriptsByName({ scripts }: Thread): (url: string) => Script | undefined {
  const named = new Map(
    [...scripts.values()].flatMap((script) => [[script.path, script] as const, [script.url, script] as const]),
  );
  return (url) => named.get(url) ?? named.get(pathOfUrl(url));
}

export async function blame({ stack, mayHaveLeft }: Change, pause: Pause, skip: SkipRules): Promise<WatchHit['lines']> {
  const scriptOf = scriptsByName(pause.thread);
  const found: UnitMatch[] = [];
  let innermost: UnitMatch | undefined;
  for (const spot of stack) {
    const match = await usersUnitAt(scriptOf(spot.url), spot, skip);
    if (!match) continue;
    const hasLeft = mayHaveLeft && !innermost && mayLeave(match) && !(await isStillRunning(match, pause));
    innermost ??= match;
    if (!hasLeft || mayWrite(match)) found.push(match);
    if (!hasLeft) break;
  }
  if (found.length === 0 && innermost && isInInitialiser(innermost.source)) found.push(innermost);
  return found.map(({ file, source }) => {
    const { path, line, column } = file.positionOf(source.start);
    const whole = file.line(line);
    const text = whole.length > LONGEST_LINE ? `${whole.slice(column - 1, column - 1 + LONGEST_LINE)}…` : whole;
    return { path, line, text: text.trim() };
  });
}

async function usersUnitAt(script: Script | undefined, spot: Spot, skip: SkipRules): Promise<UnitMatch | undefined> {
  if (!script || skip.isSkippedForGood(script.path)) return undefined;
  const code = await script.load();
  const offset = offsetBehindGate(code, spot.offset);
  const match = matchUnit(code, offset) ?? matchReturnBefore(code, offset);
  return match && !skip.isSkippedForGood(match.file.path) ? match : undefined;
}

async function isStillRunning({ source }: UnitMatch, { frames }: Pause): Promise<boolean> {
  for (const frame of frames) {
    const at = frame.script?.code && (await frame.load());
    const match = at && (frame.isReturning ? matchReturnBefore : matchUnit)(at.code, at.offset);
    if (match && homeOf(match.source) === homeOf(source)) return true;
  }
  return false;
}

function mayLeave({ source }: UnitMatch): boolean {
  const leaves = ({ type }: Node): boolean => /^(ReturnStatement|AwaitExpression|YieldExpression)$/.test(type);
  const isInFinally = ownAncestors(source).some(
    (node) => node.type === 'TryStatement' && node.finalizer && contains(node.finalizer, source.start),
  );
  return isInInitialiser(source) || isInFinally || ownCodeHas(source.node, leaves, source.span);
}

function mayWrite({ source: { node } }: UnitMatch): boolean {
  return hasCall(node) || ownCodeHas(node, ({ type }) => /^(Assignment|Update|Unary)Expression$/.test(type));
}
