import type * as Oxc from 'oxc-parser';
import { type Node, pathTo, walk } from '../../sources';

/** The call that a frame is making, from the offset that V8 gives for it. */
export function callAt(program: Oxc.Program, offset: number): Oxc.CallExpression | undefined {
  return pathTo(program, offset).findLast((node) => node.type === 'CallExpression');
}

/**
 * The calls that may be `trace('...')`, by their names. `withMethods` counts those like `log.trace(...)` too. Gives
 * also the other names under which the script exports the function.
 */
export function findTraceCalls(
  program: Oxc.Program,
  known: ReadonlySet<string>,
  withMethods: boolean,
): { calls: Oxc.CallExpression[]; exported: string[] } {
  const names = new Set(known);
  const exported: string[] = [];
  const calls: Oxc.CallExpression[] = [];
  walk(program, (node, parent) => {
    if (node.type === 'CallExpression') calls.push(node);
    const [one, other] = renamingIn(node, parent).map(nameOf);
    if (one === undefined || other === undefined || !names.has(one) || names.has(other)) return;
    names.add(other);
    if (node.type === 'ExportSpecifier' || parent?.type === 'ObjectExpression') exported.push(other);
  });
  const isTrace = ({ callee }: Oxc.CallExpression): boolean =>
    names.has(nameOf(callee) ?? '') && (withMethods || callee.type !== 'MemberExpression');
  return { calls: calls.filter((call) => isTrace(call) && canBeTapped(call)), exported };
}

/** A tap may fire before the arguments are evaluated, so they must change no variable and let no other call run. */
export function canBeTapped({ arguments: args }: Oxc.CallExpression): boolean {
  let isSteady = args[0] !== undefined && !args[0].type.endsWith('FunctionExpression');
  for (const argument of args) {
    walk(argument, ({ type }) => (isSteady &&= !/^(Await|Yield|Update|Assignment)Expression$/.test(type)));
  }
  return isSteady;
}

/** What is given another name here, and then that name. */
function renamingIn(node: Node, parent: Node | undefined): (Node | null)[] {
  if (node.type === 'ImportSpecifier') return [node.imported, node.local];
  if (node.type === 'ExportSpecifier') return [node.local, node.exported];
  if (node.type === 'VariableDeclarator') return [node.init, node.id];
  if (node.type === 'AssignmentExpression') return [node.right, node.left];
  if (node.type !== 'Property') return [];
  if (parent?.type === 'ObjectPattern') return [node.key, node.value];
  // esbuild exports as in `{ name: () => value }`.
  return [node.value.type === 'ArrowFunctionExpression' ? node.value.body : node.value, node.key];
}

/** The last name of `trace`, `log.trace` or `(0, log.trace)`. */
function nameOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'SequenceExpression') return nameOf(node.expressions.at(-1));
  if (node?.type === 'MemberExpression' && !node.computed) return node.property.name;
  return node?.type === 'Identifier' ? node.name : undefined;
}
