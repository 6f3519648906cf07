// A checkpoint is a call of the agent that the load-time transform puts before a unit. It does the work of a conditional
// breakpoint at a thousandth of the cost, and nothing at all until the debugger arms it.
import { remember } from '../../support/lazy';
import type { CompiledScript } from '../maps/compiled-script';
import { placeBefore } from '../maps/insertions';
import { isReachedFirst } from '../steps/line-stops';
import { isMarkedExpression } from '../steps/marked-expressions';
import { unitAt } from '../steps/units';
import { contains, lastAtOrBefore, type Span } from '../text/lines';
import { IF_AGENT } from './bells';

const CHECKS = '__tsbug__.checks';
const HEAD = /\/\*at (\d+)\*\/.*?\.pass\( *(\d+),\[([^\]/]*)/;
// Each load of a file gets keys of its own, which take the place of this. So one text can be cached for all loads.
const NO_KEY = '/*key*/0';
const PART = '/*|*/';
const END = '/*end*/';

export interface Checkpoint extends Span {
  /** Unique in its thread. */
  key: number;
  /** Where its unit starts in the untransformed text. */
  unitStart: number;
  /** The variables whose values it hands over. The first is `this`, or `0` if that is not among them. */
  handed: string[];
  /** The code of each breakpoint that is compiled into it. */
  parts: string[];
}

/** How the call is fitted into the code around it. */
export interface Fitting {
  before: string;
  after: string;
}

export function checkpointCode(
  { unitStart, locals, parts }: Pick<Checkpoint, 'unitStart' | 'parts'> & { locals: string[] },
  { before, after, offset }: Fitting & { offset: number },
): string {
  const thunks = parts.map((part) => `${PART}${part}${PART}`).map((body) => `/**/,()=>{${body}}`);
  const handed = (locals[0] === 'this' ? locals : ['0', ...locals]).join() + thunks.join('');
  const call = `${IF_AGENT}${CHECKS}.isOn&&${CHECKS}.pass(${NO_KEY},[${handed}])`;
  // By its distance, so that the text stays true when a reload moves it.
  return `/*at ${unitStart - offset}*/${before}${call}${after}${END}`;
}

/** Gives the checkpoints of a transformed text their keys, and keeps its length. */
export function withKeys(text: string, nextKey: () => number): string {
  return text.replaceAll(
    `${CHECKS}.pass(${NO_KEY}`,
    () => `${CHECKS}.pass(${String(nextKey()).padStart(NO_KEY.length)}`,
  );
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
      const unitStart = placeBefore(script.insertions, start) + Number(head[1]);
      return [{ ...span, key: Number(head[2]), unitStart, handed: (head[3] ?? '').trimEnd().split(','), parts }];
    }),
  );
}

export function checkpointAround(script: CompiledScript, offset: number): Checkpoint | undefined {
  const all = checkpointsOf(script);
  const checkpoint = all[lastAtOrBefore(all, offset, ({ start }) => start)];
  return checkpoint && contains(checkpoint, offset) ? checkpoint : undefined;
}

/** Up to `most` of those in a span, around an offset. */
export function checkpointsNear(script: CompiledScript, within: Span, offset: number, most: number): Checkpoint[] {
  const all = checkpointsOf(script);
  const first = Math.max(0, lastAtOrBefore(all, offset, ({ start }) => start) - most / 2);
  return all.slice(first, first + most).filter(({ start }) => contains(within, start));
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
