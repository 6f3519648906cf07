import type * as Oxc from 'oxc-parser';
import { UserError } from '../../support/errors';
import type { Names } from '../names/names';
import { privateMembersAt } from '../names/private-names';
import { scopesOf } from '../scopes/build-scopes';
import type { Binding, Scope } from '../scopes/scopes';
import { childrenOf, isFunction, type Node } from '../syntax/syntax';
import type { Input } from './input';
import { LostValueError, type NameResolver, type TranslateOptions } from './name-resolver';
import { brandCheckCode, type LoweredAccess, standInCode } from './private-code';

const STATEMENT_LISTS = new Set(['Program', 'BlockStatement', 'StaticBlock', 'SwitchCase']);

/** Prints the input again, with the generated code's names in the place of the source's. */
export class Rewriter {
  /** Functions in blocks, which sloppy code would hoist into the program unless a `let` of their name is in the way. */
  readonly blockFunctions: string[] = [];
  /** Whether the code is now the body of a generator. */
  hasYield = false;
  private isInAsyncLoop = false;
  private readonly top: Scope;
  private readonly replacements = new Map<Node, string>();
  private readonly renamed = new Set<Binding>();

  constructor(
    private readonly input: Input,
    private readonly names: Names,
    resolver: NameResolver,
    private readonly options: TranslateOptions,
  ) {
    const { top, occurrences } = scopesOf(input.program);
    this.top = top;
    for (const occurrence of occurrences) {
      const { id, scope, binding } = occurrence;
      if (binding && binding.scope !== top) {
        const isHoisted = binding.kind === 'function' && binding.scope.kind === 'block' && binding.scope.home === top;
        if (isHoisted && !this.renamed.has(binding)) this.blockFunctions.push(this.rename(binding));
      } else if (id.name !== 'arguments' || scope.thisOwner === top) {
        this.replace(id, scope, resolver.codeFor(occurrence));
      }
    }
    for (const { node, scope } of top.thisUses) {
      if (node.type === 'Super') throw new UserError('super cannot be evaluated at the prompt. Name the parent class.');
      this.replace(node, scope, resolver.thisCode());
    }
    const privateCode = names.privateNames
      .filter((name) => input.text.includes(name))
      .flatMap((name) => {
        const access = names.compiled?.privateAccess(name);
        return access && !('lost' in access) ? Object.values(access) : [];
      });
    for (const { binding } of occurrences) {
      if (binding && binding.scope !== top && privateCode.includes(binding.name)) this.rename(binding);
    }
  }

  print(node: Node): string {
    const code = this.printOwn(node);
    // A statement may now start with a bracket, which would continue the one before it.
    const isListed = STATEMENT_LISTS.has(node.parent?.type ?? '') && /(Statement|Declaration)$/.test(node.type);
    return isListed && !code.endsWith(';') ? `${code};` : code;
  }

  private replace(node: Node, scope: Scope, code: string): void {
    this.replacements.set(node, code);
    // The input's own variables must not capture a name in that code.
    for (const word of code.match(/[\p{ID_Continue}$]+/gu) ?? []) {
      const own = scope.lookup(word);
      if (own && own.scope !== this.top) this.rename(own);
    }
  }

  private rename(binding: Binding): string {
    const name = `__tsbug_${binding.name}_`;
    this.renamed.add(binding);
    for (const { id } of [...binding.declarations, ...binding.references]) this.replacements.set(id, name);
    return name;
  }

  private printOwn(node: Node): string {
    const replacement = this.replacements.get(node);
    if (replacement !== undefined) return asOperand(node, replacement);
    switch (node.type) {
      case 'Property':
        return node.shorthand ? this.printShorthand(node) : this.printChildren(node);
      case 'VariableDeclaration':
        return this.printVariables(node);
      case 'FunctionDeclaration':
      case 'ClassDeclaration':
        if (node.parent?.type !== 'Program' || !node.id) break;
        return `${this.print(node.id)} = ${this.printChildren(node, (id) => id === node.id)}`;
      case 'AwaitExpression':
        if (!this.isAtTop(node) || this.isInAsyncLoop) break;
        return this.awaiting(this.print(node.argument), !isPath(node.argument));
      case 'ForOfStatement':
        if (!node.await || !this.isAtTop(node) || this.isInAsyncLoop) break;
        return this.printAsyncLoop(node);
      case 'ImportExpression': {
        const { path, yields } = this.options;
        if (path === undefined) break;
        const given = [node.source, node.options].flatMap((each) => (each ? `(${this.print(each)})` : []));
        return `__tsbug__.modules.import(${JSON.stringify(path)},${yields?.mayWait === true},${given.join()})`;
      }
      case 'MetaProperty':
        if (node.meta.name === 'new' && this.top.innermostAt(node.start).thisOwner !== this.top) break;
        throw new UserError(`${node.meta.name}.${node.property.name} cannot be evaluated at the prompt.`);
      case 'MemberExpression':
        return node.property.type === 'PrivateIdentifier'
          ? this.printPrivate(node, node.property)
          : this.printChildren(node);
      case 'BinaryExpression': {
        if (node.left.type !== 'PrivateIdentifier') break;
        const access = this.privateAccess(node.left);
        const object = this.print(node.right);
        return typeof access === 'string'
          ? `${access} in (${object})`
          : brandCheckCode(`#${node.left.name}`, access, object);
      }
      default:
        break;
    }
    return this.printChildren(node);
  }

  private awaiting(code: string, isFresh: boolean): string {
    if (!this.options.yields) return `(__tsbug__.settled((${code}), ${isFresh}))`;
    this.hasYield = true;
    return `(yield[(${code}),${isFresh}])`;
  }

  /** A generator cannot have one, so it goes into a function of its own. */
  private printAsyncLoop(node: Node): string {
    if (!this.options.yields?.mayWait) throw new UserError('for await cannot run here, as the program cannot wait.');
    this.isInAsyncLoop = true;
    const loop = this.printChildren(node);
    this.isInAsyncLoop = false;
    return this.awaiting(`(async()=>{${loop}})()`, true);
  }

  private printChildren(node: Node, isKept?: (child: Node) => boolean): string {
    const { text } = this.input;
    let code = '';
    let from = node.start;
    for (const child of childrenOf(node).sort((a, b) => a.start - b.start)) {
      if (child.type === 'TemplateElement' || isKept?.(child)) continue;
      code += text.slice(from, child.start) + this.print(child);
      from = child.end;
    }
    return code + text.slice(from, node.end);
  }

  private printShorthand({ key, value }: { key: Node; value: Node }): string {
    const name = this.input.text.slice(key.start, key.end);
    return `${name === '__proto__' ? '["__proto__"]' : name}: ${this.print(value)}`;
  }

  private printVariables(node: Oxc.VariableDeclaration): string {
    const { parent, kind, declarations } = node;
    if (kind === 'var' ? !this.isAtTop(node) : parent?.type !== 'Program') return this.printChildren(node);
    if (kind.endsWith('using')) throw new UserError('A using declaration at the prompt needs a block around it.');
    if (parent && 'left' in parent && parent.left === node) return declarations.map(({ id }) => this.print(id)).join();
    const assignments = declarations.map(({ id, init }) => {
      const target = this.print(id);
      if (!init) return `${target} = ${kind === 'var' ? target : 'void 0'}`;
      const value = `(${this.print(init)})`;
      // A function takes its name from a key, but not from a property that it is assigned to.
      const isNameless = id.type === 'Identifier' && (isFunction(init) || init.type === 'ClassExpression');
      return `${target} = ${isNameless ? `{ ["${id.name}"]: ${value} }["${id.name}"]` : value}`;
    });
    const isLoopHead = parent?.type === 'ForStatement' && parent.init === node;
    return `void (${assignments.join(', ')})${isLoopHead ? '' : ';'}`;
  }

  private printPrivate(node: Oxc.MemberExpression, key: Oxc.PrivateIdentifier): string {
    const access = this.privateAccess(key);
    if (typeof access === 'string') {
      const code = this.printChildren(node);
      return code.slice(0, code.length - (key.end - key.start)) + access;
    }
    const standIn = standInCode(`#${key.name}`, access, isCalled(node));
    return `(${standIn}((${this.print(node.object)})))${isInOptionalChain(node) ? '?.' : '.'}value`;
  }

  /** The private name to write, unless the compiler made something else of it. */
  private privateAccess(key: Oxc.PrivateIdentifier): string | LoweredAccess {
    const name = `#${key.name}`;
    const { compiled, privateNames } = this.names;
    if (!compiled || privateMembersAt(this.top.innermostAt(key.start)).has(name)) return name;
    if (!privateNames.includes(name)) {
      // V8 finds a private member of any object by its name, which a minifier may have given to another.
      if (compiled.keepsPrivateName(name)) return name;
      throw new UserError(`${name} is not declared in a class around this line.`);
    }
    const access = compiled.privateAccess(name);
    if ('lost' in access) throw new LostValueError(name, access.lost);
    return access.form === 'native' ? access.name : access;
  }

  private isAtTop(node: Node): boolean {
    return this.top.innermostAt(node.start).home === this.top;
  }
}

/** Makes `code` mean in the place of `node` what a plain name would. */
function asOperand(node: Node, code: string): string {
  if (/^[\p{ID_Continue}$]+$/u.test(code)) return code;
  if (isCalled(node)) return `(0, ${code})`;
  return /^[\p{ID_Continue}$.]+$/u.test(code) ? code : `(${code})`;
}

function isCalled(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === 'CallExpression') return parent.callee === node;
  return parent?.type === 'TaggedTemplateExpression' && parent.tag === node;
}

function isInOptionalChain(node: Node): boolean {
  if (node.type === 'MemberExpression') return node.optional || isInOptionalChain(node.object);
  return node.type === 'CallExpression' && (node.optional || isInOptionalChain(node.callee));
}

/** Whether the expression only names a value that is already there. */
function isPath(node: Node): boolean {
  if (node.type === 'ChainExpression') return isPath(node.expression);
  if (node.type !== 'MemberExpression') return node.type === 'Identifier' || node.type === 'ThisExpression';
  return isPath(node.object) && (!node.computed || node.property.type === 'Literal' || isPath(node.property));
}
