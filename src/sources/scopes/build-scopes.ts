import type * as Oxc from 'oxc-parser';
import { remember } from '../../support/lazy';
import { foldedTextOf } from '../syntax/folded-syntax';
import { loadParser } from '../syntax/parser';
import type { FunctionNode, Node } from '../syntax/syntax';
import {
  Binding,
  type BindingKind,
  type Identifier,
  isTypeWrapper,
  type Occurrence,
  Scope,
  type Scopes,
  withItem,
} from './scopes';
import { hasValues, namesInType, namesVariable, partsOf } from './typescript-syntax';

const built = new WeakMap<Oxc.Program, Scopes>();

/** The variables that exist when a JavaScript or TypeScript program runs. Types declare none. */
export function scopesOf(program: Oxc.Program): Scopes {
  return remember(built, program, () => new Builder(program).scopes);
}

type Child = Node | null | undefined;

class Builder {
  readonly scopes: Scopes;
  private readonly keys = loadParser().visitorKeys;
  private readonly unbuilt = new Set<Scope>();

  constructor(program: Oxc.Program) {
    const top = new Scope('program', program, undefined, 0);
    this.scopes = { top, occurrences: [], classes: [], typeNames: new Set(), returnEnds: new Set() };
    const text = foldedTextOf(program);
    if (text !== undefined) top.deferral = { text, build: (scope) => this.buildDeferred(scope) };
    this.build(top, () => this.visitAll(program.body, program, top));
  }

  private buildDeferred(scope: Scope): void {
    if (this.unbuilt.delete(scope)) this.build(scope, () => this.visitInside(scope.node as FunctionNode, scope));
  }

  private build(scope: Scope, visit: () => void): void {
    const { occurrences } = this.scopes;
    const known = occurrences.length;
    visit();
    for (const occurrence of occurrences.slice(known)) {
      if (occurrence.role === 'declaration') continue;
      const binding = (occurrence.binding = occurrence.scope.lookup(occurrence.id.name));
      if (binding) binding.found = withItem(binding.found, occurrence);
    }
    sortChildren(scope);
  }

  private visitAll(nodes: readonly Child[] | undefined, parent: Node, scope: Scope): void {
    if (nodes) for (const node of nodes) this.visit(node, parent, scope);
  }

  private visitChildren(node: Node, scope: Scope): void {
    for (const key of this.keys[node.type] ?? []) {
      const child = (node as unknown as Record<string, Child | Child[]>)[key];
      if (Array.isArray(child)) this.visitAll(child, node, scope);
      else this.visit(child, node, scope);
    }
  }

  private visit(node: Child, parent: Node, scope: Scope): void {
    if (!node) return;
    node.parent = parent;
    switch (node.type) {
      case 'Identifier':
        return this.use(node, scope, 'read');
      case 'Literal':
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'MetaProperty':
      case 'ExportAllDeclaration':
        return;
      case 'ThisExpression':
      case 'Super':
        return void scope.thisOwner.foundThisUses.push({ node, scope });
      case 'MemberExpression':
        this.visit(node.object, node, scope);
        return this.visitKey(node.property, node, scope);
      case 'BinaryExpression':
      case 'LogicalExpression':
        return this.visitOperands(node, scope);
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition':
      case 'AccessorProperty':
        return this.visitMember(node, scope);
      case 'LabeledStatement':
        return this.visit(node.body, node, scope);
      case 'ReturnStatement':
        this.scopes.returnEnds.add(node.end);
        return this.visit(node.argument, node, scope);
      case 'AssignmentExpression':
        this.visitTarget(node.left, node, scope);
        return this.visit(node.right, node, scope);
      case 'UpdateExpression':
        return this.visitTarget(node.argument, node, scope);
      case 'VariableDeclaration':
        return this.visitVariables(node, scope);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.visitFunction(node, scope);
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.visitClass(node, scope);
      case 'StaticBlock':
        return this.visitChildren(node, new Scope('initializer', node, scope, node.start));
      case 'BlockStatement':
      case 'ForStatement':
        return this.visitChildren(node, blockScope(node, scope));
      case 'ForInStatement':
      case 'ForOfStatement': {
        const loop = blockScope(node, scope);
        this.visitTarget(node.left, node, loop);
        return this.visitAll([node.right, node.body], node, loop);
      }
      case 'SwitchStatement':
        this.visit(node.discriminant, node, scope);
        return this.visitAll(node.cases, node, new Scope('block', node, scope, node.discriminant.end));
      case 'CatchClause': {
        const clause = blockScope(node, scope);
        this.visitTarget(node.param, node, clause, (id) => this.declare(id, 'catch', clause, node));
        return this.visit(node.body, node, clause);
      }
      case 'ImportDeclaration':
        for (const specifier of node.importKind === 'type' ? [] : node.specifiers) {
          specifier.parent = node;
          specifier.local.parent = specifier;
          if ('importKind' in specifier && specifier.importKind === 'type') continue;
          this.declare(specifier.local, 'import', scope, specifier);
        }
        return;
      case 'ExportNamedDeclaration':
        if (!node.source) for (const specifier of node.specifiers) this.visit(specifier.local, specifier, scope);
        return this.visit(node.declaration, node, scope);
      case 'JSXIdentifier':
        return namesVariable(node, parent) ? this.use(node, scope, 'read') : undefined;
      default:
        return node.type.startsWith('TS') ? this.visitTypeScript(node, scope) : this.visitChildren(node, scope);
    }
  }

  private visitTypeScript(node: Node, scope: Scope): void {
    if (node.type === 'TSExportAssignment' || isTypeWrapper(node)) return this.visitChildren(node, scope);
    if (node.type === 'TSImportEqualsDeclaration') {
      if (node.importKind !== 'type') this.declare(node.id, 'import', scope, node);
    } else if (node.type === 'TSEnumDeclaration' && !node.declare) {
      const members = this.openMembers(node.id, 'enum', node, scope);
      for (const member of node.body.members) {
        if (member.id.type === 'Identifier') this.declare(member.id, 'const', members, member);
        this.visit(member.initializer, member, members);
      }
    } else if (node.type === 'TSModuleDeclaration' && hasValues(node)) {
      let inner = scope;
      for (const id of partsOf(node.id)) inner = this.openMembers(id, 'namespace', node, inner);
      this.visitAll(node.body?.body, node, new Scope('namespace', node, inner, inner.start));
    } else for (const name of namesInType(node)) this.scopes.typeNames.add(name);
  }

  private openMembers(id: Identifier, kind: BindingKind, node: Node, scope: Scope): Scope {
    const binding = this.declare(id, kind, scope, node);
    const members = new Scope('members', node, scope, id.end, (binding.members ??= new Map<string, Binding>()));
    members.container = binding;
    return members;
  }

  /** Without recursion, for generated code joins thousands of operands. */
  private visitOperands(node: Node, scope: Scope): void {
    const operations: (Node & { right: Node })[] = [];
    let first = node;
    while (first.type === 'BinaryExpression' || first.type === 'LogicalExpression') {
      operations.push(first);
      first.left.parent = first;
      first = first.left;
    }
    this.visit(first, operations.at(-1) ?? node, scope);
    for (const operation of operations.reverse()) this.visit(operation.right, operation, scope);
  }

  private visitKey(key: Node, parent: Node & { computed: boolean }, scope: Scope): void {
    if (parent.computed) this.visit(key, parent, scope);
    else key.parent = parent;
  }

  private visitMember(node: Node & { key: Node; value: Child; computed: boolean }, scope: Scope): void {
    if ('decorators' in node) this.visitAll(node.decorators, node, scope);
    if ('typeAnnotation' in node) this.visit(node.typeAnnotation, node, scope);
    this.visitKey(node.key, node, scope);
    const isField = node.type === 'PropertyDefinition' || node.type === 'AccessorProperty';
    const start = node.computed ? node.key.end : node.key.start;
    if (node.value) this.visit(node.value, node, isField ? new Scope('initializer', node, scope, start) : scope);
  }

  private visitVariables(node: Oxc.VariableDeclaration, scope: Scope): void {
    if (node.declare) return;
    const kind = node.kind === 'var' || node.kind === 'let' ? node.kind : 'const';
    let target = scope;
    while (kind === 'var' && target.kind === 'block' && target.parent) target = target.parent;
    for (const declarator of node.declarations) {
      declarator.parent = node;
      this.visitTarget(declarator.id, declarator, scope, (id) => this.declare(id, kind, target, declarator));
      this.visit(declarator.init, declarator, scope);
    }
  }

  private visitFunction(node: FunctionNode, scope: Scope): void {
    const start = node.id?.end ?? node.start + 1;
    const around = this.declareName(node, 'function', scope, start);
    const own = new Scope('function', node, around, start);
    if (around !== scope) around.home = own;
    // A search of the text would miss a name that is spelled with an escape.
    if (own.deferral && !own.deferral.text.slice(node.start, node.end).includes('\\u')) this.unbuilt.add(own);
    else this.visitInside(node, own);
  }

  private visitInside(node: FunctionNode, own: Scope): void {
    for (const parameter of node.params) {
      this.visitTarget(
        parameter,
        node,
        own,
        (id) => id.name === 'this' || this.declare(id, 'parameter', own, parameter),
      );
    }
    this.visitAll([node.typeParameters, node.returnType], node, own);
    if (node.body?.type !== 'BlockStatement') return this.visit(node.body, node, own);
    node.body.parent = node;
    this.visitAll(node.body.body, node.body, new Scope('body', node.body, own, node.body.start));
  }

  private visitClass(node: Oxc.Class, scope: Scope): void {
    if (node.declare) return;
    this.scopes.classes.push(node);
    this.visitAll(node.decorators, node, scope);
    const inner = this.declareName(node, 'class', scope, node.id?.end ?? node.start);
    this.visitAll([node.typeParameters, node.superClass, node.superTypeArguments, node.body], node, inner);
    this.visitAll(node.implements, node, inner);
  }

  /** Gives the scope that the function or class itself is in. */
  private declareName(node: FunctionNode | Oxc.Class, kind: BindingKind, scope: Scope, start: number): Scope {
    if (!node.id) return scope;
    const target = node.type.endsWith('Expression') ? new Scope('name', node, scope, start) : scope;
    node.id.parent = node;
    this.declare(node.id, kind, target, node);
    return target;
  }

  /** A pattern that declares variables or, without `declare`, assigns them. */
  private visitTarget(node: Child, parent: Node, scope: Scope, declare?: (id: Identifier) => unknown): void {
    if (!node) return;
    node.parent = parent;
    if (declare && 'decorators' in node) this.visitAll(node.decorators, node, scope.parent ?? scope);
    if (declare && 'typeAnnotation' in node) this.visit(node.typeAnnotation, node, scope);
    switch (node.type) {
      case 'Identifier':
        return declare ? void declare(node) : this.use(node, scope, 'write');
      case 'ObjectPattern':
      case 'ArrayPattern':
        for (const part of 'elements' in node ? node.elements : node.properties) {
          this.visitTarget(part, node, scope, declare);
        }
        return;
      case 'Property':
        this.visitKey(node.key, node, scope);
        return this.visitTarget(node.value, node, scope, declare);
      case 'AssignmentPattern':
        this.visitTarget(node.left, node, scope, declare);
        return this.visit(node.right, node, scope);
      case 'RestElement':
        return this.visitTarget(node.argument, node, scope, declare);
      case 'TSParameterProperty':
        return this.visitTarget(node.parameter, node, scope, declare);
      default:
        return isTypeWrapper(node) ? this.visitTarget(node.expression, node, scope) : this.visit(node, parent, scope);
    }
  }

  private use(id: Identifier, scope: Scope, role: Occurrence['role']): void {
    this.scopes.occurrences.push({ id, scope, role, binding: undefined });
  }

  private declare(id: Identifier, kind: BindingKind, wanted: Scope, node: Node): Binding {
    const statement = node.type === 'VariableDeclarator' ? node.parent : node;
    const isExported = statement?.parent?.type === 'ExportNamedDeclaration';
    const isMember = isExported && wanted.kind === 'namespace';
    const isParameter = kind === 'var' && wanted.kind === 'body' && wanted.parent?.bindings.has(id.name);
    const scope = isMember || isParameter ? (wanted.parent ?? wanted) : wanted;
    const { name } = id;
    const binding = remember(scope.bindings, name, () => new Binding(name, kind, scope, node, isExported));
    const occurrence: Occurrence = { id, scope, role: 'declaration', binding };
    binding.declarations = withItem(binding.declarations, occurrence);
    this.scopes.occurrences.push(occurrence);
    return binding;
  }
}

function blockScope(node: Node, parent: Scope): Scope {
  return new Scope('block', node, parent, node.start + 1);
}

function sortChildren({ children }: Scope): void {
  if (children.length > 1) children.sort((a, b) => a.start - b.start);
  children.forEach(sortChildren);
}
