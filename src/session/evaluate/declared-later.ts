// V8 gives `undefined`, or an old value, for a local whose declaration has not run. The source tells which those are.
import { isLoop, matchUnit, ownAncestors, type Variable } from '../../sources';
import type { Frame } from '../v8/frame';

const BLOCK_SCOPED: Variable['kind'][] = ['let', 'const', 'class'];

/** Whether the source declares the local in a statement that is yet to run. A compiler may have moved that up. */
export function isDeclaredLater(
  { at, isReturning, shownAt }: Frame,
  { kind, level, declaredAt, access }: Variable,
): boolean {
  if (!at || isReturning || level !== 'local' || 'lost' in access || !BLOCK_SCOPED.includes(kind)) return false;
  const unit = matchUnit(at.code, at.offset)?.source;
  if (!unit || declaredAt < unit.span.start) return false;
  // Inside its own statement, a pattern or a loop's head may have given it a value already.
  const declarator = unit.node.type === 'VariableDeclaration' ? unit.node.declarations[0] : unit.node;
  const isPlain =
    unit.role === 'statement' && declarator?.type === 'VariableDeclarator' && declarator.id.type === 'Identifier';
  return declaredAt >= unit.span.end || isPlain || shownAt !== undefined;
}

/** There V8 leaves the last pass's value in a variable whose declaration has not run again. */
export function isInLoop({ at }: Frame): boolean {
  const unit = at && matchUnit(at.code, at.offset)?.source;
  return unit !== undefined && ownAncestors(unit).some(isLoop);
}
