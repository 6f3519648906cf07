import type * as Oxc from 'oxc-parser';
import { ownList } from '../../support/program-realm';
import { contains, lastAtOrBefore, type Span } from '../text/lines';
import { loadParser } from './parser';
import { crashesParser, mayOverflowParser } from './parser-limits';

export type Node = Oxc.Node;
export type FunctionNode = Oxc.Function | Oxc.ArrowFunctionExpression;
export type Language = 'js' | 'jsx' | 'ts' | 'tsx';

export interface Syntax {
  program: Oxc.Program;
  /** The parser goes on after some errors. After the others, the program is empty. */
  errors: { message: string; offset: number }[];
}

export function languageOf(path: string): Language {
  if (/\.[cm]?ts$/i.test(path)) return 'ts';
  return /\.tsx$/i.test(path) ? 'tsx' : 'jsx';
}

/** Parses a file whose module system is not known. Offsets count UTF-16 units, as V8's do. */
export function parse(text: string, language: Language): Syntax {
  const asScript = parseAs(text, language, 'commonjs');
  if (asScript.errors.length === 0) return asScript;
  const asModule = parseAs(text, language, 'module');
  return asModule.errors.length <= asScript.errors.length ? asModule : asScript;
}

export function parseAs(text: string, lang: Language, sourceType: 'commonjs' | 'module'): Syntax {
  if (mayOverflowParser(text) && crashesParser(text, { lang, sourceType }))
    return {
      program: parseAs('', lang, sourceType).program,
      errors: [{ message: 'It is nested too deeply.', offset: 0 }],
    };
  const { program, errors } = loadParser().parseSync('source', text, { lang, sourceType, preserveParens: false });
  return {
    program,
    errors: ownList(errors).map(({ message, labels }) => ({ message, offset: labels[0]?.start ?? 0 })),
  };
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key of loadParser().visitorKeys[node.type] ?? []) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[key];
    if (!Array.isArray(child)) {
      if (child) children.push(child);
    } else for (const item of child) if (item) children.push(item);
  }
  return children;
}

/** Visits `root` and all below it, parents first. A visitor that returns false skips the node's children. */
export function walk(root: Node, visit: (node: Node, parent: Node | undefined) => boolean | void): void {
  const waiting: [Node, Node | undefined][] = [[root, undefined]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [node, parent] = next;
    if (visit(node, parent) === false) continue;
    for (const child of childrenOf(node).reverse()) waiting.push([child, node]);
  }
}

/** The nodes that contain `offset`, from `root` inwards. */
export function pathTo(root: Node, offset: number): Node[] {
  const path: Node[] = [];
  for (let node: Node | undefined = root; node; node = childAt(node, offset)) path.push(node);
  return path;
}

function childAt(node: Node, offset: number): Node | undefined {
  if (node.type !== 'Program' && node.type !== 'BlockStatement') {
    return childrenOf(node).find((child) => contains(child, offset));
  }
  // A bundle has tens of thousands of statements in a row.
  const statement = node.body[lastAtOrBefore<Node>(node.body, offset, ({ start }) => start)];
  return statement && contains(statement, offset) ? statement : undefined;
}

/** The functions below `root` that overlap the span and are inside no other. A field's value runs as one, too. */
export function outermostFunctionsIn(root: Node, span: Span): { node: Node; code: Span }[] {
  const found: { node: Node; code: Span }[] = [];
  walk(root, (node) => {
    if (node === root) return true;
    if (node.end <= span.start || node.start >= span.end) return false;
    const code = isFunction(node) ? node.body : node.type === 'PropertyDefinition' ? node.value : undefined;
    if (code) found.push({ node, code });
    return !code;
  });
  return found;
}

export function isFunction(node: Node): node is FunctionNode {
  return (
    node.type === 'FunctionDeclaration' || node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression'
  );
}
