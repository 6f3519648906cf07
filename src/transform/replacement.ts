// V8 patches a function only if its diff matches the first and the last character of the old one with those of the new.
// Otherwise it reports success, and the old code runs on. So a replacement always keeps the old function's two ends.
import {
  childrenOf,
  CLOSE,
  type CompiledScript,
  type FunctionNode,
  isInserted,
  marked,
  markedWithNoEnd,
  type Node,
  offsetAfter,
  OPEN,
  placeBefore,
  type Span,
} from '../sources';

// V8's limit is 800, and the steps add a few.
const LONGEST_COMPARED = 790;

/** A span inside a function of the running text, and what takes its place. */
export interface Replacement extends Span {
  text: string;
}

/** For V8, a function's name belongs to the code around it. */
export function spanOfFunction({ text }: CompiledScript, node: Node): Span {
  return { start: node.type === 'ArrowFunctionExpression' ? node.start : text.indexOf('(', node.start), end: node.end };
}

/** `kept` are outer names that the new function must go on using. Undefined if the two have no ends in common. */
export function replacementOf(
  running: CompiledScript,
  old: FunctionNode,
  fresh: CompiledScript,
  now: FunctionNode,
  kept: string[],
): Replacement | undefined {
  const [was, is] = [spanOfFunction(running, old), spanOfFunction(fresh, now)];
  const head = /^(async\s*)?(\(|[^=(]+=>)/.exec(running.text.slice(was.start, was.end))?.[0];
  if (head === undefined || !fresh.text.startsWith(head, is.start)) return undefined;
  const from = is.start + head.length;
  const tail = tailOf(running, old);
  const span = { start: was.start + head.length, end: was.end - tail.text.length };
  const keep = kept.length > 0 ? `[${kept.join()}]` : '';
  const isMarked = isInserted(running.insertions, was.end);
  if (!now.expression) {
    const text = fresh.text.slice(from, is.end - 1) + (keep && marked(`;while(0)${keep}`));
    return tail.text === '}' && !isMarked ? { ...span, text } : undefined;
  }
  const endsAlike = !isMarked && !isInserted(fresh.insertions, is.end) && tailOf(fresh, now).text === tail.text;
  if (endsAlike && keep === '') return { ...span, text: fresh.text.slice(from, is.end - tail.text.length) };
  // The old end stays, as dead code. The new expression is a last operand, where V8 can pause.
  const arrow = arrowEnd(fresh, now);
  const body = fresh.text.slice(arrow, is.end) + (isInserted(fresh.insertions, is.end) ? CLOSE : '');
  const glue = `):${tail.lead}`;
  const ending = isMarked ? OPEN + glue : markedWithNoEnd(glue + tail.text).slice(0, -tail.text.length);
  return { ...span, text: fresh.text.slice(from, arrow) + marked(`1?(0&&${keep || 0},`) + body + ending };
}

/** Just behind its `=>`. */
function arrowEnd({ text, insertions }: CompiledScript, { body, start }: FunctionNode): number {
  const plainStart = offsetAfter(insertions, placeBefore(insertions, body?.start ?? start) - 1);
  return text.lastIndexOf('=>', plainStart) + 2;
}

/** The function's last token, and code that makes an expression of that. */
function tailOf({ text }: CompiledScript, node: FunctionNode): { text: string; lead: string } {
  const last = text.charAt(node.end - 1);
  const lead = { '}': '{', ')': '(0', ']': '[' }[last];
  if (lead !== undefined) return { text: last, lead };
  let [parent, inner]: [Node, Node] = [node, node];
  for (let child; (child = childrenOf(inner).find(({ end, type }) => end === node.end && type !== 'TemplateElement'));)
    [parent, inner] = [inner, child];
  const isName = inner.type === 'PrivateIdentifier' || inner.type === 'Identifier' || parent.type === 'MetaProperty';
  return { text: text.slice(inner.start, inner.end), lead: isName ? '0..' : '' };
}

/**
 * The texts that lead from `text` to the one with the replacement, in steps that V8's diff cannot get wrong. It compares
 * lines first, so the two ends get lines of their own for the step that changes the inside.
 */
export function stepsOf(text: string, { start, end, text: inside }: Replacement): string[] {
  // A blank that no code has makes the last line unlike any other.
  const [opened, closing] = ['\n', '\n\ufeff'];
  const around = (middle: string): string => text.slice(0, start) + middle + text.slice(end);
  const old = text.slice(start, end);
  return [opened + old + closing, opened + inside + closing, inside + closing, inside].map(around);
}

/** Whether the lines with the two ends of the span are too long for V8 to compare them character by character. */
export function hasLongLines(text: string, { start, end }: Span): boolean {
  const lineAround = (offset: number): Span => {
    const next = text.indexOf('\n', offset);
    return { start: text.lastIndexOf('\n', offset - 1), end: next < 0 ? text.length : next };
  };
  const [first, last] = [lineAround(start), lineAround(end)];
  return first.end - first.start + (last.start > first.start ? last.end - last.start : 0) > LONGEST_COMPARED;
}
