import type * as Oxc from 'oxc-parser';
import type { Node } from '../syntax/syntax';
import { lastAtOrBefore, type Span } from '../text/lines';
import { isMentioned, mentionsOf } from '../text/mentions';

export type BindingKind =
  'parameter' | 'var' | 'let' | 'const' | 'function' | 'class' | 'import' | 'enum' | 'namespace' | 'catch';

export type Identifier = Oxc.IdentifierReference | Oxc.BindingIdentifier | Oxc.JSXIdentifier;

/**
 * `function` holds parameters and `body` the rest. `name` holds the own name of a function or class expression.
 * `initializer` is a class field or static block. `members` holds what all blocks of a namespace or an enum share.
 */
export type ScopeKind = 'program' | 'function' | 'body' | 'block' | 'name' | 'initializer' | 'members' | 'namespace';

/** The variables that the function around a CommonJS file gives it. */
export const WRAPPER_NAME = /^(exports|require|module|__filename|__dirname|arguments)$/;

export class Binding {
  declarations: Occurrence[] = [];
  /** The references in the functions that are built. */
  found: Occurrence[] = [];
  /** The namespace or enum that has it as a property. */
  readonly container?: Binding;
  members?: Map<string, Binding>;
  private isSearched = false;

  constructor(
    readonly name: string,
    readonly kind: BindingKind,
    readonly scope: Scope,
    /** The declarator, specifier, parameter, function or the like that first declares it. */
    readonly node: Node,
    /** Whether its declaration starts with `export`. */
    readonly isExported: boolean,
  ) {
    this.container = scope.container;
  }

  get references(): Occurrence[] {
    if (this.scope.deferral && !this.isSearched) {
      this.isSearched = true;
      this.scope.buildMentions(this.name);
      this.found.sort((a, b) => a.id.start - b.id.start);
    }
    return this.found;
  }
}

/** In a folded program, the inside of a function is built when it is first looked at. */
export interface Deferral {
  text: string;
  /** Does nothing for a scope that is built. */
  build(scope: Scope): void;
}

/** One identifier that declares or uses a variable. */
export interface Occurrence {
  id: Identifier;
  scope: Scope;
  role: 'declaration' | 'read' | 'write';
  /** Absent for a global. */
  binding?: Binding;
}

/**
 * Everything about the variables of one syntax tree, whose nodes now have their `parent`. In a folded program, the lists
 * cover only the functions that are built, such as those around an offset that `innermostAt` was given.
 */
export interface Scopes {
  top: Scope;
  occurrences: Occurrence[];
  /** Outer ones first. */
  classes: Oxc.Class[];
  /** Names that types mention. */
  typeNames: Set<string>;
  /** Where each `return` statement ends, which is where V8 stops for it. */
  returnEnds: Set<number>;
}

export class Scope implements Span {
  children: Scope[] = [];
  /** The `thisUses` in the functions that are built. */
  readonly foundThisUses: { node: Node; scope: Scope }[] = [];
  deferral: Deferral | undefined;
  /** The scope that stands for the call in which this one runs. */
  home: Scope;
  hasClosure = false;
  /** For `members`, their namespace or enum. */
  container: Binding | undefined;
  end: number;

  constructor(
    readonly kind: ScopeKind,
    readonly node: Node,
    readonly parent: Scope | undefined,
    /** Past the node's own start, for a stop there is about to make the function or enter the block. */
    public start: number,
    private declared?: Map<string, Binding>,
  ) {
    const isHome = kind === 'function' || kind === 'initializer' || kind === 'members';
    this.home = isHome || !parent ? this : parent.home;
    this.end = node.end;
    this.deferral = parent?.deferral;
    if (parent) parent.children = withItem(parent.children, this);
    for (let outer = isHome ? parent : undefined; outer && !outer.hasClosure; outer = outer.parent) {
      outer.hasClosure = true;
    }
  }

  /** Made on first use, as most scopes of a bundle are never built. */
  get bindings(): Map<string, Binding> {
    return (this.declared ??= new Map());
  }

  /** Each `this` and `super` that means this scope's receiver. */
  get thisUses(): { node: Node; scope: Scope }[] {
    if (!this.deferral) return this.foundThisUses;
    this.buildThisUses();
    return this.foundThisUses.sort((a, b) => a.node.start - b.node.start);
  }

  get isArrow(): boolean {
    return this.kind === 'function' && this.node.type === 'ArrowFunctionExpression';
  }

  /** An arrow whose body is an expression. */
  get isShortArrow(): boolean {
    return this.isArrow && 'expression' in this.node && this.node.expression === true;
  }

  get isStatic(): boolean {
    const { kind, node } = this;
    return kind === 'initializer' && (node.type === 'StaticBlock' || ('static' in node && node.static));
  }

  /** The call around this scope's own. */
  get outerHome(): Scope | undefined {
    return this.home.parent?.chain().find(({ home }) => home !== this.home)?.home;
  }

  /** The scope that gives `this` its value here. */
  get thisOwner(): Scope {
    return this.home.isArrow ? (this.outerHome?.thisOwner ?? this.home) : this.home;
  }

  /** This scope and those around it, innermost first. */
  chain(): Scope[] {
    const scopes: Scope[] = [this];
    for (let scope = this.parent; scope; scope = scope.parent) scopes.push(scope);
    return scopes;
  }

  lookup(name: string): Binding | undefined {
    return this.declared?.get(name) ?? this.parent?.lookup(name);
  }

  isWithin(outer: Scope): boolean {
    return this === outer || (this.parent?.isWithin(outer) ?? false);
  }

  innermostAt(offset: number): Scope {
    this.deferral?.build(this);
    const child = this.children[lastAtOrBefore(this.children, offset, ({ start }) => start)];
    return child && offset < child.end ? child.innermostAt(offset) : this;
  }

  /** Builds the functions in here that may use a name. */
  buildMentions(name: string): void {
    if (this.deferral) for (const offset of mentionsOf(name, this.deferral.text, this.node)) this.innermostAt(offset);
  }

  /** Builds the arrows in here that may use the receiver. */
  buildThisUses(): void {
    const { deferral, node } = this;
    if (!deferral || !['this', 'super'].some((word) => isMentioned(word, deferral.text, node))) return;
    deferral.build(this);
    for (const child of this.children) if (child.home !== child || child.isArrow) child.buildThisUses();
  }
}

/** Most of these lists stay short, and `push` would make room for 17 items in each. */
export function withItem<T>(list: T[], item: T): T[] {
  if (list.length < 8) return list.concat([item]);
  list.push(item);
  return list;
}

/** Whether a closure uses the variable, which is what makes V8 keep it for all closures. */
export function isCaptured(binding: Binding): boolean {
  const { kind, node, scope } = binding;
  // Inside a class, its name is another variable.
  const isInner = ({ id }: Occurrence): boolean =>
    kind === 'class' && scope.kind !== 'name' && node.start <= id.start && id.start < node.end;
  const isInClosure = (reference: Occurrence): boolean => reference.scope.home !== scope.home && !isInner(reference);
  return binding.found.some(isInClosure) || binding.references.some(isInClosure);
}

/** Whether an arrow, or one inside it, uses `this`. In any other arrow V8 silently evaluates it as `undefined`. */
export function usesThis(arrow: Scope): boolean {
  arrow.buildThisUses();
  return arrow.thisOwner.foundThisUses.some(({ scope }) => scope.isWithin(arrow));
}

/** The expressions that are stored in a variable by its declarations and by plain assignments. */
export function valuesOf({ declarations, references }: Binding): Node[] {
  return [...declarations, ...references].flatMap(({ id }): Node[] => {
    const { parent } = id;
    if (parent?.type === 'VariableDeclarator' && parent.id === id && parent.init) return [parent.init];
    return parent?.type === 'AssignmentExpression' && parent.left === id ? [parent.right] : [];
  });
}

/** The properties that are read one after another from a node: `b` and `c` for `a` in `a.b.c`. */
export function propertiesAfter(node: Node): (string | undefined)[] {
  const { parent } = node;
  if (parent && isTypeWrapper(parent)) return propertiesAfter(parent);
  if (parent?.type !== 'MemberExpression' || parent.object !== node) return [];
  const { property, computed } = parent;
  const literal = property.type === 'Literal' ? String(property.value) : undefined;
  return [!computed && 'name' in property ? property.name : literal, ...propertiesAfter(parent)];
}

export function isTypeWrapper(node: Node): node is Node & { expression: Oxc.Expression } {
  return TYPE_WRAPPERS.has(node.type);
}

const TYPE_WRAPPERS = new Set([
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
  'TSInstantiationExpression',
]);
