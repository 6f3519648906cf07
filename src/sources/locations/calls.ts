import { unitAt } from '../steps/units';
import { isFunction, type Node, pathTo, walk } from '../syntax/syntax';
import { contains, overlaps, type Span } from '../text/lines';
import type { SourceFile } from '../text/source-file';

export interface WrittenCall {
  /** The last name before the arguments: `total` in `cart.total()`. */
  name: string;
  /** All before the arguments, on one line. */
  callee: string;
  /** Tells it from the other calls of its file. */
  key: number;
}

const LONGEST_CALLEE = 60;

/** The calls of the statement at `offset`, and of those after it on its line, in the order in which they run. */
export function callsAt(file: SourceFile, offset: number): WrittenCall[] {
  const { program } = file.syntax();
  const unit = unitAt(program, offset);
  if (!unit) return [];
  const line = file.lines.span(file.lines.positionOf(offset).lineNumber);
  const span: Span = { start: unit.span.start, end: Math.max(unit.span.end, line.end) };
  const owner = unit.ancestors.findLast(isFunction) ?? program;
  const calls: Node[] = [];
  walk(owner, (node) => {
    if (node !== owner && (isFunction(node) || !overlaps(node, span))) return false;
    if (calleeOf(node) && contains(span, node.start)) calls.push(node);
    return true;
  });
  return calls.sort((a, b) => a.end - b.end).map((call) => describe(file, call));
}

/** The key of the call that a frame is making, if V8 says that it is at `offset`. */
export function callMadeAt(file: SourceFile, offset: number): number | undefined {
  const call = pathTo(file.syntax().program, offset).findLast((node) => calleeOf(node) ?? isFunction(node));
  const callee = call && calleeOf(call);
  if (!call || !callee) return undefined;
  // Anywhere else in it, a getter or a conversion is running.
  const isAtName = callee.type !== 'MemberExpression' || call.type === 'NewExpression' || offset >= callee.object.end;
  const isInArgument = 'arguments' in call && call.arguments.some((argument) => contains(argument, offset));
  return isAtName && !isInArgument ? call.end : undefined;
}

function calleeOf(node: Node): Node | undefined {
  if (node.type === 'TaggedTemplateExpression') return node.tag;
  return node.type === 'CallExpression' || node.type === 'NewExpression' ? node.callee : undefined;
}

function describe({ text }: SourceFile, call: Node): WrittenCall {
  const { start, end } = calleeOf(call) as Node;
  const written = text
    .slice(start, end)
    .replace(/\s+/g, ' ')
    .replace(/ (\??\.)/g, '$1');
  const name = /#?[\p{ID_Continue}$]+(?=!?$)/u.exec(written)?.[0] ?? written.slice(0, LONGEST_CALLEE);
  return {
    name,
    callee: written.length > LONGEST_CALLEE ? `…${written.slice(-LONGEST_CALLEE)}` : written,
    key: call.end,
  };
}
