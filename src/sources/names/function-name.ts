import { isFunction, type Node } from '../syntax';
import { isTypeWrapper, type Scope } from './scopes';

/** The name of the call that a scope runs in: '' if it has none, and undefined at the top level. */
export function functionNameOf({ home }: Scope, text: string): string | undefined {
  const { node, container } = home;
  if (home.kind === 'program') return undefined;
  if (container) return `${container.kind} ${container.name}`;
  return isFunction(node) ? nameOf(node, text) : memberName(node, text);
}

/** The own name of a function or class, or else that of what it is given to. */
function nameOf(node: Node, text: string): string {
  if ('id' in node && node.id?.type === 'Identifier') return node.id.name;
  const { parent } = node;
  if (parent && isTypeWrapper(parent)) return nameOf(parent, text);
  switch (parent?.type) {
    case 'VariableDeclarator':
      return targetName(parent.id);
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return targetName(parent.left);
    case 'Property':
      return keyName(parent, text);
    case 'MethodDefinition':
    case 'PropertyDefinition':
    case 'AccessorProperty':
      return memberName(parent, text);
    case 'ExportDefaultDeclaration':
      return 'default';
    default:
      return '';
  }
}

function memberName(member: Node, text: string): string {
  const owner = member.parent?.parent;
  const className = owner ? nameOf(owner, text) : '';
  if (member.type === 'MethodDefinition' && member.kind === 'constructor') return `new ${className || 'class'}`;
  const key = 'computed' in member && 'key' in member ? keyName(member, text) : '<static>';
  if (className === '') return key;
  if (member.type === 'StaticBlock' || ('static' in member && member.static)) return `${className}.${key}`;
  return `${className}#${key}`;
}

function keyName({ key, computed }: { key: Node; computed: boolean }, text: string): string {
  if (key.type === 'Literal') return String(key.value);
  const written = text.slice(key.start, key.end);
  return computed ? `[${written.replace(/\s+/g, ' ')}]` : written;
}

function targetName(target: Node): string {
  if (target.type === 'Identifier') return target.name;
  if (target.type !== 'MemberExpression' || target.computed) return '';
  const { name } = target.property;
  const object = targetName(target.object);
  if (object.endsWith('.prototype')) return `${object.slice(0, -'.prototype'.length)}#${name}`;
  return object === '' ? name : `${object}.${name}`;
}
