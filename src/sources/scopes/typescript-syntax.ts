import type * as Oxc from 'oxc-parser';
import { type Node, walk } from '../syntax/syntax';
import type { Identifier } from './scopes';

const TYPE_MENTIONS = new Set([
  'TSTypeReference',
  'TSTypeQuery',
  'TSQualifiedName',
  'TSClassImplements',
  'TSInterfaceHeritage',
]);

export function namesInType(type: Node): string[] {
  const names: string[] = [];
  walk(type, (node, parent) => {
    if (node.type === 'Identifier' && parent && TYPE_MENTIONS.has(parent.type)) names.push(node.name);
  });
  return names;
}

/** `Box` in `<Box />` does, and `div` in `<div />` does not. */
export function namesVariable(id: Oxc.JSXIdentifier, parent: Node): boolean {
  if (parent.type === 'JSXMemberExpression') return parent.object === id;
  return parent.type === 'JSXOpeningElement' && !/^[a-z]/.test(id.name);
}

/** `A` and `B` of `namespace A.B`. */
export function partsOf(name: Node): Identifier[] {
  if (name.type === 'TSQualifiedName') return [...partsOf(name.left), ...partsOf(name.right)];
  return name.type === 'Identifier' ? [name] : [];
}

/** A namespace of nothing but types does not exist at run time. */
export function hasValues(node: Node): boolean {
  if (node.type === 'ExportNamedDeclaration') return node.declaration !== null && hasValues(node.declaration);
  if (node.type === 'TSModuleDeclaration') return !node.declare && (node.body?.body.some(hasValues) ?? false);
  return node.type !== 'TSInterfaceDeclaration' && node.type !== 'TSTypeAliasDeclaration';
}
