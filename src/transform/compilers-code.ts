// Code that a compiler or a module runner has put into a file, and that has no line of the user's.
import type * as Oxc from 'oxc-parser';
import { isFunction, type Node } from '../sources';

const HELPER =
  /^__(copyProps|export|reExport|toCommonJS|toESM|name|defNormalProp|publicField|decorateClass|decorateParam)$/;
const EXPORTER = /^__(export|vi_export__|vite_ssr_exportName__)$/;

/** A helper, or the getters of the file's exports. */
export function isCompilers(node: Node, ancestors: Node[]): boolean {
  if (node.type === 'CallExpression') return node.callee.type === 'Identifier' && EXPORTER.test(node.callee.name);
  const isHelper = node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && HELPER.test(node.id.name);
  return isHelper && ancestors.filter(isFunction).length <= 1;
}

/** A module runner compiles a file as one async function, and calls that once. */
export function moduleWrapperOf({ body }: Oxc.Program): Oxc.ArrowFunctionExpression | undefined {
  const [only, ...others] = body.filter((statement) => !isDirective(statement));
  const wrapper = only?.type === 'ExpressionStatement' && others.length === 0 ? only.expression : undefined;
  return wrapper?.type === 'ArrowFunctionExpression' && wrapper.async && wrapper.params.length > 0
    ? wrapper
    : undefined;
}

/** The body of the function that a compiler such as tsx puts around a whole file. */
export function wrappedBlock(program: Oxc.Program): Oxc.BlockStatement | undefined {
  const last = program.body.at(-1);
  const call = last?.type === 'ExpressionStatement' && program.body.length <= 2 ? last.expression : undefined;
  const wrapper = call?.type === 'CallExpression' ? call.callee : undefined;
  if (wrapper?.type !== 'ArrowFunctionExpression' || wrapper.async) return undefined;
  return wrapper.body.type === 'BlockStatement' ? wrapper.body : undefined;
}

export function isDirective(statement: Node): boolean {
  return 'directive' in statement && statement.directive != null;
}
