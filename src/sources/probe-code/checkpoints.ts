// A checkpoint is a call of the agent that the load-time transform puts before a unit. It does the work of a conditional
// breakpoint at a thousandth of the cost, and nothing at all until the debugger arms it.
import { remember } from '../../support/lazy';
import type { CompiledScript } from '../maps/compiled-script';
import { placeBefore } from '../maps/insertions';
import { isReachedFirst } from '../steps/line-stops';
import { isMarkedExpression } from '../steps/marked-expressions';
import { unitAt } from '../steps/units';
import { contains, lastAtOrBefore, type Span } from '../text/lines';

const HEAD = /\/\*at (\d+) (\d+)\*\//;
const PART = '/*|*/';
const END = '/*end*/';

export interface Checkpoint extends Span {
  /** Unique in its thread. */
  key: number;
  /** Where its unit starts in the untransformed text. */
  unitStart: number;
  /** The code of each breakpoint that is compiled into it. */
  parts: string[];
}

/** How the call is fitted into the code around it. */
export interface Fitting {
  before: string;
  after: string;
}

export function checkpointCode(
  { key, unitStart, parts }: Omit<Checkpoint, keyof Span>,
  { before, after, offset }: Fitting & { offset: number },
  mayLackAgent: boolean,
): string {
  const thunks = parts.map((part) => `,()=>{${PART}${part}${PART}}`).join('');
  const guard = mayLackAgent ? `typeof __tsbug__=='object'&&` : '';
  // By its distance, so that the text stays true when a reload moves it.
  return `/*at ${key} ${unitStart - offset}*/${before}${guard}__tsbug__.probes.pass(${key}${thunks})${after}${END}`;
}

const known = new WeakMap<CompiledScript, Checkpoint[]>();

/** In the order of the text, which is that of their units. */
export function checkpointsOf(script: CompiledScript): Checkpoint[] {
  return remember(known, script, () =>
    script.insertions.flatMap(({ start, end }) => {
      const text = script.text.slice(start, end);
      const head = HEAD.exec(text);
      if (!head) return [];
      const span = { start: start + head.index, end: start + text.lastIndexOf(END) };
      const parts = text.split(PART).filter((_part, index) => index % 2 === 1);
      return [
        { ...span, key: Number(head[1]), unitStart: placeBefore(script.insertions, start) + Number(head[2]), parts },
      ];
    }),
  );
}

export function checkpointAround(script: CompiledScript, offset: number): Checkpoint | undefined {
  const all = checkpointsOf(script);
  const checkpoint = all[lastAtOrBefore(all, offset, ({ start }) => start)];
  return checkpoint && contains(checkpoint, offset) ? checkpoint : undefined;
}

/** The checkpoint after which the program always gets to `offset`, with no effect on the way. */
export function checkpointBefore(script: CompiledScript, offset: number): Checkpoint | undefined {
  const all = checkpointsOf(script);
  const unit = all.length > 0 ? unitAt(script.syntax().program, offset) : undefined;
  if (!unit) return undefined;
  const start = placeBefore(script.insertions, unit.span.start);
  const checkpoint = all[lastAtOrBefore(all, start, ({ unitStart }) => unitStart)];
  if (checkpoint?.unitStart !== start) return undefined;
  const { node } = unit;
  const own = node.type === 'SequenceExpression' && node.start < checkpoint.end ? node.expressions.at(-1) : node;
  const isMarked = isMarkedExpression(unit) && own?.type !== 'ChainExpression';
  return own && (isMarked || isReachedFirst(own, offset)) ? checkpoint : undefined;
}
