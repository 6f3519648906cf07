import { type CompiledScript, isFunction, type Node, parse, pathTo, withoutInsertions } from '../../sources';
import { callAt } from './trace-calls';

/** What the function that is passed at `offset` returns, as the source has it. Undefined if it was written elsewhere. */
export function writtenLabel(script: CompiledScript, offset: number): string | undefined {
  const passed = callAt(script.syntax().program, offset)?.arguments[0];
  const origin = passed && isFunction(passed) ? script.originOf(passed.start) : undefined;
  if (!origin) return undefined;
  const written = pathTo(origin.file.syntax().program, origin.offset).findLast(isFunction);
  // A map that knows only lines points at the function around the call.
  const isArgument = written && callAt(origin.file.syntax().program, written.start - 1)?.arguments[0] === written;
  return isArgument ? labelOf(written, origin.file.text) : undefined;
}

/** The same from the function's own text, which a compiler may have changed. */
export function runningLabel(passed: () => unknown): string {
  const text = `(${withoutInsertions(Function.prototype.toString.call(passed))})`;
  const [statement] = parse(text, 'js').program.body;
  if (statement?.type === 'ExpressionStatement' && statement.expression.type === 'ArrowFunctionExpression') {
    return labelOf(statement.expression, text);
  }
  return `${passed.name || 'function'}()`;
}

function labelOf(written: Node, text: string): string {
  let shown = (isFunction(written) && written.body) || written;
  const only = shown.type === 'BlockStatement' && shown.body.length === 1 ? shown.body[0] : undefined;
  if (only?.type === 'ReturnStatement' && only.argument) shown = only.argument;
  return text
    .slice(shown.start, shown.end)
    .split('\n')
    .map((line) => line.trim())
    .join(' ');
}
