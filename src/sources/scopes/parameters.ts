import { isFunction } from '../syntax/syntax';
import { isCaptured, type Scope } from './scopes';

/** With a parameter's name after it, the variable in which the load-time transform saves the argument. */
export const GIVEN = '__tsbug_given_';

/**
 * The parameters that a synchronous function assigns in the very place where its caller has put the argument. V8 copies
 * those that a closure uses, and all of them if one has a default or a pattern.
 */
export function overwrittenParameters({ node, bindings }: Scope): string[] {
  if (!isFunction(node) || node.async || node.generator || node.params.some(({ type }) => type !== 'Identifier'))
    return [];
  return [...bindings.values()]
    .filter(({ kind, references }) => kind === 'parameter' && references.some(({ role }) => role === 'write'))
    .filter((binding) => !isCaptured(binding))
    .map(({ name }) => name);
}
