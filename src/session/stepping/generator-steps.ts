// V8's step loses its way wherever a generator is started or left with no call in the code.
import { ownCodeHas } from '../../sources/steps/control-flow';
import type { Node } from '../../sources/syntax/syntax';
import { type Unit, unitAt } from '../../sources/steps/units';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { Run } from './reliable-steps';

/** Whether the unit may make a generator and run it at once. V8 then passes over the generator's first turn. */
function mayStartGenerator({ node, span, role, ancestors }: Unit, nodeMajor: number): boolean {
  // Before Node 26, V8 pauses in the loop's head between the two.
  if (role === 'loop-opening' && ancestors.at(-1)?.type === 'ForOfStatement' && nodeMajor >= 26) return true;
  const spreads = (inner: Node): boolean =>
    (inner.type === 'ArrayExpression' ? inner.elements : 'arguments' in inner ? inner.arguments : []).some(
      (item) => item?.type === 'SpreadElement',
    );
  return ownCodeHas(node, (inner) => inner.type === 'ArrayPattern' || isDelegation(inner) || spreads(inner), span);
}

/** Runs `move`, with a pause at the start of each generator if the code that comes next may start one. */
export async function withGeneratorsCaught(
  run: Run,
  { top, frames }: Pause,
  move: () => Promise<Pause>,
): Promise<Pause> {
  const next = top.isReturning ? frames[1] : top;
  const unit = next && (await next.isUsers(run.skip)) ? unitOf(next) : undefined;
  return unit && mayStartGenerator(unit, run.nodeMajor) ? run.catchingEntries('generators', move) : move();
}

/** The frames where a `yield` of the top frame may lead: those that pass its value on by `yield*`, and the next. */
export async function consumersOf(run: Run, pause: Pause): Promise<Frame[]> {
  const consumers: Frame[] = [];
  for (const frame of pause.frames.slice(1)) {
    if (!(await frame.isUsers(run.skip))) continue;
    consumers.push(frame);
    const unit = unitOf(frame);
    if (!unit || !ownCodeHas(unit.node, isDelegation, unit.span)) return consumers;
  }
  return [...consumers, ...(await pause.awaiters()).slice(0, 1).map(({ frame }) => frame)];
}

function unitOf({ at }: Frame): Unit | undefined {
  return at && unitAt(at.code.syntax().program, at.offset);
}

function isDelegation(node: Node): boolean {
  return node.type === 'YieldExpression' && node.delegate;
}
