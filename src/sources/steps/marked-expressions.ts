// An arrow's expression, a part of a loop's head and a field's value are no statements. V8 pauses before they run all the
// same, but names the place of their outermost operator or call, which may be written after the others.
import type { Node } from '../syntax/syntax';
import { contains } from '../text/lines';
import type { Unit } from './units';

export function isMarkedExpression({ role, node, ancestors }: Unit): boolean {
  if (role === 'loop-opening') return ancestors.at(-1)?.type !== 'ForStatement';
  return role === 'statement' ? node.type === 'PropertyDefinition' : role !== 'loop-binding';
}

/** The expression whose place V8 names. `hasCode` tells the program's own operands from those of a checkpoint. */
export function markedIn(node: Node, hasCode: (operand: Node) => boolean): Node {
  if (node.type === 'PropertyDefinition' && node.value) return markedIn(node.value, hasCode);
  if (node.type !== 'SequenceExpression') return leadingOperand(node) ?? node;
  const operand = node.expressions.length === 2 ? node.expressions[1] : node.expressions.find(hasCode);
  return operand ? markedIn(operand, hasCode) : node;
}

/** A compiler's `(0, a.b)()` marks `a.b`. With no code before it, that mark replaces the expression's own. */
function leadingOperand(node: Node): Node | undefined {
  if (node.type === 'SequenceExpression')
    return node.expressions[0]?.type === 'Literal' ? node.expressions[1] : undefined;
  const inner = node.type === 'TaggedTemplateExpression' ? node.tag : innerLink(node);
  return inner && leadingOperand(inner);
}

/** Whether the offset is that of the call itself: in `a().b(c())`, that of `b`. */
export function isOwnCall(node: Node, offset: number): boolean {
  if (node.type === 'TaggedTemplateExpression') return offset === node.quasi.start;
  if (node.type !== 'CallExpression') return false;
  const { callee } = node;
  const name = callee.type === 'MemberExpression' && !callee.computed ? callee.property : callee;
  const start = /Identifier$/.test(name.type) ? name.start : callee.end;
  return contains({ start, end: node.arguments[0]?.start ?? node.end }, offset);
}

/** For an optional chain V8 names offset 0, where no breakpoint can go. This is the part of it that always runs. */
export function headOfChain(chain: Node): Node {
  let head = chain;
  for (let link: Node | undefined = chain; link;) {
    const inner = innerLink(link);
    if (inner && 'optional' in link && link.optional) head = inner;
    link = inner;
  }
  return head;
}

function innerLink(link: Node): Node | undefined {
  if (link.type === 'ChainExpression') return link.expression;
  return link.type === 'MemberExpression' ? link.object : link.type === 'CallExpression' ? link.callee : undefined;
}
