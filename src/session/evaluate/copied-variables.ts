import { childrenOf, isFunction, type Node, ownCodeHas, type Variable } from '../../sources';
import type { Frame } from '../v8/frame';

/**
 * Whether V8's default bytecode may hold a local's value in a second place, and read it from there: after `a = b`, for
 * the parameters of a function with defaults or a rest, and straight after the statement that sets it.
 */
export function mayBeReadFromCopy({ at, body }: Frame, { level, kind, access }: Variable): boolean {
  if (!at || !body || level !== 'local' || !('root' in access)) return false;
  if (at.code.text.startsWith('debugger', at.offset)) return false;
  const { node: owner } = body;
  if (kind === 'parameter' && isFunction(owner) && owner.params.some(({ type }) => type !== 'Identifier')) return true;
  const isIt = (node: Node): boolean => node.type === 'Identifier' && node.name === access.root;
  const copies = (node: Node): boolean => {
    const [target, value] =
      node.type === 'VariableDeclarator'
        ? [node.id, node.init]
        : node.type === 'AssignmentExpression'
          ? [node.left, node.right]
          : [];
    if (!target || !value || node.end > at.offset) return false;
    const isJustBefore = !/[;{}]/.test(at.code.text.slice(node.end + 1, at.offset));
    return isIt(target) ? value.type === 'Identifier' || isJustBefore : isIt(value) && target.type === 'Identifier';
  };
  return childrenOf(owner).some((child) => ownCodeHas(child, copies));
}
