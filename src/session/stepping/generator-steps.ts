// V8's step loses its way wherever a generator is started or left with no call in the code.
import { type Node, ownCodeHas, type Unit } from '../../sources';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { ReliableSteps } from './reliable-steps';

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
  steps: ReliableSteps,
  { top, frames }: Pause,
  move: () => Promise<Pause>,
): Promise<Pause> {
  const next = top.isReturning ? frames[1] : top;
  const unit = next && (await next.isUsers(steps.skip)) ? next.unit : undefined;
  return unit && mayStartGenerator(unit, steps.nodeMajor) ? steps.catchingEntries('generators', move) : move();
}

/** The frames where a `yield` of the top frame may lead: those that pass its value on by `yield*`, and the next. */
export async function consumersOf(steps: ReliableSteps, pause: Pause): Promise<Frame[]> {
  const consumers: Frame[] = [];
  for (const frame of pause.frames.slice(1)) {
    if (!(await frame.isUsers(steps.skip))) continue;
    consumers.push(frame);
    const unit = frame.unit;
    if (!unit || !ownCodeHas(unit.node, isDelegation, unit.span)) return consumers;
  }
  return [...consumers, ...(await pause.awaiters()).slice(0, 1).map(({ frame }) => frame)];
}

function isDelegation(node: Node): boolean {
  return node.type === 'YieldExpression' && node.delegate;
}
