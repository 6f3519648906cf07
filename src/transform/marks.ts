import type * as Oxc from 'oxc-parser';
import { type Node, ownCodeHas, type Spot, variablesAtAwait } from '../sources';
import type { Insertion } from './insertion';

/** Code for the agent, with a property to follow. A `vm` context may have none. */
export const AGENT = "typeof __tsbug__=='object'&&__tsbug__";

/** Those that can be read just before a statement: of its blocks, or with `all` of its whole function. */
export function namesBefore(program: Oxc.Program, statement: Node, all: boolean): string[] {
  return variablesAtAwait(program, statement.start, all)
    .filter(({ name, isReadable }) => isReadable && !isDeclaredBy(statement, name))
    .map(({ name }) => name);
}

/** Code for what the agent calls a Mark, which is to go to `spot`. */
export function markCode(
  offset: number,
  spot: Pick<Spot, 'offset'> | undefined,
  names: string[],
  withThis = false,
): string {
  return `[${offset}/*${offset - (spot?.offset ?? 0)}*/,()=>({${names.join()}})${withThis ? ',()=>this' : ''}]`;
}

export function placed(
  spot: Pick<Spot, 'offset' | 'lead'> | undefined,
  code: string,
  isClosing = false,
): Insertion | undefined {
  return spot && { offset: spot.offset, code: spot.lead + code, isClosing };
}

/** The mark goes before a loop, where the variables of its head do not exist yet. */
function isDeclaredBy(statement: Node, name: string): boolean {
  const head = statement.type === 'ForStatement' ? statement.init : 'left' in statement ? statement.left : undefined;
  return (
    head?.type === 'VariableDeclaration' && ownCodeHas(head, (node) => node.type === 'Identifier' && node.name === name)
  );
}
