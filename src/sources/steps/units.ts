// A unit is what one step runs: a simple statement, the head of a compound one, a declarator, a part of a loop's head,
// a field's initialiser or an arrow's expression.
import { childrenOf, isFunction, type Node, pathTo } from '../syntax/syntax';
import { contains, type Span } from '../text/lines';

export interface Unit {
  node: Node;
  /** The unit's own text, without the statements that it governs. */
  span: Span;
  /** Where a reader sees it start. */
  start: number;
  /** Its ancestors, from the program inwards. */
  ancestors: Node[];
  role: 'statement' | 'arrow-body' | 'loop-opening' | 'loop-update' | 'loop-test' | 'loop-binding';
}

const SIMPLE_STATEMENTS = new Set([
  'ExpressionStatement',
  'ReturnStatement',
  'ThrowStatement',
  'BreakStatement',
  'ContinueStatement',
  'DebuggerStatement',
  'ImportDeclaration',
  'TSImportEqualsDeclaration',
  'TSExportAssignment',
]);

const DECLARATIONS = new Set(['FunctionDeclaration', 'ClassDeclaration', 'TSEnumDeclaration', 'TSModuleDeclaration']);

export function isLoop(
  node: Node,
): node is Extract<Node, { type: `${'For' | 'ForIn' | 'ForOf' | 'While' | 'DoWhile'}Statement` }> {
  return /^(For|ForIn|ForOf|While|DoWhile)Statement$/.test(node.type);
}

/** The unit whose own text has `offset`. A function's head and closing brace belong to none. */
export function unitAt(program: Node, offset: number): Unit | undefined {
  const path = pathTo(program, offset);
  for (let node = path.pop(); node; node = path.pop()) {
    const isExpression = isFunction(node) || node.type === 'ClassExpression';
    if (DECLARATIONS.has(node.type) || (isExpression && offset > node.start)) return undefined;
    const unit = asUnit(node, path);
    if (unit) return contains(unit.span, offset) ? unit : undefined;
  }
  return undefined;
}

/** A visitor that returns false skips the node's children. */
export function walkWithAncestors(program: Node, visit: (node: Node, ancestors: Node[]) => boolean | void): void {
  const waiting: [Node, Node[]][] = [[program, []]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [node, ancestors] = next;
    if (visit(node, ancestors) === false) continue;
    const children = childrenOf(node);
    const path = children.length > 0 ? [...ancestors, node] : ancestors;
    for (const child of children) waiting.push([child, path]);
  }
}

/** `ancestors` must not change while the unit is in use. */
export function asUnit(node: Node, ancestors: Node[]): Unit | undefined {
  const parent = ancestors.at(-1);
  const unit = (role: Unit['role'], span: Span = node, start = span.start): Unit => ({
    node,
    span,
    start,
    ancestors,
    role,
  });
  if (!parent) return undefined;
  if (parent.type === 'ArrowFunctionExpression' && parent.body === node && parent.expression) return unit('arrow-body');
  if (isLoop(parent) && parent.body !== node) return loopPart(parent, node, unit);
  switch (node.type) {
    case 'VariableDeclaration':
    case 'VariableDeclarator': {
      const declaration = node.type === 'VariableDeclaration' ? node : parent;
      const holder = ancestors.at(node === declaration ? -1 : -2);
      if (declaration.type !== 'VariableDeclaration' || (holder && isLoop(holder) && holder.body !== declaration))
        break;
      // The keyword goes with the first declarator, which the declaration stands for.
      const [first] = declaration.declarations;
      if (node === first || !first || declaration.declare) break;
      const start = holder?.type === 'ExportNamedDeclaration' ? holder.start : node.start;
      return node === declaration ? unit('statement', { start, end: first.end }) : unit('statement');
    }
    case 'IfStatement':
      return unit('statement', { start: node.start, end: node.test.end });
    case 'SwitchStatement':
      return unit('statement', { start: node.start, end: node.discriminant.end });
    case 'PropertyDefinition':
      return node.value ? unit('statement', { start: node.key.start, end: node.end }) : undefined;
    case 'ExportDefaultDeclaration':
      return /Declaration$|^TSDeclare/.test(node.declaration.type) ? undefined : unit('statement');
    case 'ExpressionStatement':
      return typeof node.directive === 'string' ? undefined : unit('statement');
    default:
      if (SIMPLE_STATEMENTS.has(node.type)) return unit('statement');
  }
  return undefined;
}

function loopPart(loop: Node, part: Node, unit: (role: Unit['role']) => Unit): Unit {
  if (loop.type === 'ForInStatement' || loop.type === 'ForOfStatement') {
    return unit(part === loop.right ? 'loop-opening' : 'loop-binding');
  }
  if (loop.type !== 'ForStatement' || part === loop.test) return unit('loop-test');
  return unit(part === loop.init ? 'loop-opening' : 'loop-update');
}

/** The function that the unit is a part of, if any. */
export function functionOf(unit: Unit): Node | undefined {
  return unit.ancestors.findLast(isFunction);
}

/** The unit's ancestors inside its function. */
export function ownAncestors(unit: Unit): Node[] {
  return unit.ancestors.slice(unit.ancestors.findLastIndex(isFunction) + 1);
}

/** The expression whose value a declaration takes. V8 stops there, and not at the name. */
export function initialiserOf({ node }: Unit): Node | undefined {
  if (node.type === 'VariableDeclaration') return node.declarations[0]?.init ?? undefined;
  return node.type === 'VariableDeclarator' ? (node.init ?? undefined) : undefined;
}
