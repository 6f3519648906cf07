// The names of functions, for `where` to print and for `break` to take.
import { isFunction, type Node } from '../syntax/syntax';
import { isTypeWrapper, type Scope } from './scopes';

export interface FunctionName {
  /** As a backtrace has it, such as `new Cart`, `Cart##total` or `add`. Empty if it has none. */
  shown: string;
  /** The way to it from outside, such as `Cart#constructor`, `Cart#total` or `api.cart.add`. */
  qualified: string;
}

const NAMELESS: FunctionName = { shown: '', qualified: '' };
const PLAIN_KEY = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

/** The name of the call that a scope runs in: '' if it has none, and undefined at the top level. */
export function functionNameOf({ home }: Scope, text: string): string | undefined {
  const { node, container } = home;
  if (home.kind === 'program') return undefined;
  return container ? `${container.kind} ${container.name}` : new Namer(text, ({ parent }) => parent).ofCode(node).shown;
}

export class Namer {
  constructor(
    private readonly text: string,
    private readonly parentOf: (node: Node) => Node | null | undefined,
  ) {}

  /** Of whatever runs as a call: a function, a field's initialiser, a static block, or a class for its constructor. */
  ofCode(node: Node): FunctionName {
    if (isFunction(node)) return this.ofValue(node);
    if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') return this.ofMember(node);
    const { shown, qualified } = this.ofValue(node);
    return { shown: `new ${shown || 'class'}`, qualified: joined(qualified, '#', 'constructor') };
  }

  /** A function or a class is shown by its own name, or else by that of what it is given to. */
  ofValue(node: Node): FunctionName {
    const own = 'id' in node && node.id ? targetName(node.id) : '';
    const given = this.ofHolder(node);
    return { shown: own || given.shown, qualified: given.qualified || this.inNamespace(own, node) };
  }

  private ofHolder(node: Node): FunctionName {
    const parent = this.parentOf(node);
    if (parent && isTypeWrapper(parent)) return this.ofHolder(parent);
    switch (parent?.type) {
      case 'VariableDeclarator': {
        const shown = targetName(parent.id);
        return { shown, qualified: this.inNamespace(shown, this.parentOf(parent)) };
      }
      case 'AssignmentExpression':
      case 'AssignmentPattern': {
        const shown = targetName(parent.left);
        return { shown, qualified: shown.replace(/^(module\.)?exports\./, '') };
      }
      case 'Property': {
        const [key, object] = [this.keyOf(parent), this.parentOf(parent)];
        const holder = object ? this.ofHolder(object).qualified : '';
        return { shown: key, qualified: joined(holder, '.', bare(key)) };
      }
      case 'MethodDefinition':
      case 'PropertyDefinition':
      case 'AccessorProperty':
        return this.ofMember(parent);
      case 'ExportDefaultDeclaration':
        return { shown: 'default', qualified: '' };
      default:
        return NAMELESS;
    }
  }

  private ofMember(member: Node): FunctionName {
    const body = this.parentOf(member);
    const owner = body && this.parentOf(body);
    if (!owner) return NAMELESS;
    if (member.type === 'MethodDefinition' && member.kind === 'constructor') return this.ofCode(owner);
    const { shown, qualified } = this.ofValue(owner);
    const key = 'computed' in member && 'key' in member ? this.keyOf(member) : '<static>';
    const mark = member.type === 'StaticBlock' || ('static' in member && member.static) ? '.' : '#';
    return { shown: joined(shown, mark, key), qualified: joined(qualified, mark, bare(key)) };
  }

  /** A key that is no identifier goes in brackets, which tell where it ends. */
  private keyOf({ key, computed }: { key: Node; computed: boolean }): string {
    if (key.type === 'Literal' && PLAIN_KEY.test(String(key.value))) return String(key.value);
    const written = this.text.slice(key.start, key.end);
    return computed || key.type === 'Literal' ? `[${written.replace(/\s+/g, ' ')}]` : written;
  }

  /** What a namespace exports is called by the namespace's name. */
  private inNamespace(name: string, declaration: Node | null | undefined): string {
    const statement = declaration && this.parentOf(declaration);
    const block = statement?.type === 'ExportNamedDeclaration' ? this.parentOf(statement) : undefined;
    const namespace = block?.type === 'TSModuleBlock' ? this.parentOf(block) : undefined;
    return namespace && name !== '' ? joined(this.ofValue(namespace).qualified, '.', name) : name;
  }
}

/** `a.b.c` for a chain of names, with `#` for `.prototype.`. Empty for anything else. */
export function targetName(target: Node): string {
  if (target.type === 'Identifier') return target.name;
  if (target.type === 'TSQualifiedName') return `${targetName(target.left)}.${target.right.name}`;
  if (target.type !== 'MemberExpression' || target.computed) return '';
  const { name } = target.property;
  const object = targetName(target.object);
  if (object.endsWith('.prototype')) return `${object.slice(0, -'.prototype'.length)}#${name}`;
  return joined(object, '.', name);
}

function joined(owner: string, mark: string, key: string): string {
  return owner === '' ? key : `${owner}${mark}${key}`;
}

/** `x` for `#x` and for `[x]`. */
function bare(key: string): string {
  return key.replace(/^#|^\[([a-z_$][\w$.]*)\]$/i, '$1');
}
