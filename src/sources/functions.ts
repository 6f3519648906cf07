import { contains } from './lines';
import { isMentioned } from './mentions';
import { ownPlaces, type Place } from './places';
import type { SourceFile } from './source-file';
import { type FunctionNode, isFunction, type Node, walk } from './syntax';

export interface FoundFunction {
  /** `name`, `Class#method`, `Class.staticMethod` or `object.method`. */
  name?: string;
  file: SourceFile;
  node: FunctionNode;
  /** The line of its head. */
  line: number;
  /** Its first statement. An empty function has none. */
  first?: Place;
}

/** The functions that a name can mean. A bare name also fits a method, if no plain function has it. */
export function findFunctions(file: SourceFile, wanted: string): FoundFunction[] {
  const tried = new Set<string>();
  for (
    let name: string | undefined = wanted;
    name !== undefined && !tried.has(name);
    name = inheritedName(file, name)
  ) {
    tried.add(name);
    const found = findDeclared(file, name);
    if (found.length > 0) return found;
  }
  return [];
}

/** `Base#method` for `Class#method`, if the file has `class Class extends Base` outside any function. */
export function inheritedName(file: SourceFile, wanted: string): string | undefined {
  const [, className, member] = /^(.+?)([#.][^#.]+)$/.exec(wanted) ?? [];
  if (className === undefined || !file.text.includes(className)) return undefined;
  let base: string | undefined;
  walk(file.syntax().program, (node) => {
    if (node.type === 'ClassDeclaration' && node.id?.name === className && node.superClass)
      base = pathOf(node.superClass);
    return !isFunction(node);
  });
  return base === undefined ? undefined : `${base}${member}`;
}

function findDeclared(file: SourceFile, wanted: string): FoundFunction[] {
  const lastWord = wanted.split(/[#.]/).at(-1) ?? wanted;
  if (!file.text.includes(lastWord)) return [];
  const all = functionsOf(file, (body) => isMentioned(lastWord, file.text, body));
  const exact = all.filter(({ name }) => name === wanted || name === `${wanted}#constructor`);
  const isMethod = ({ name }: { name?: string }): boolean => ['#', '.'].some((mark) => name?.endsWith(mark + wanted));
  return (exact.length > 0 ? exact : all.filter(isMethod)).map((found) => describe(file, found));
}

/** The names of the functions that are inside no other. */
export function outerFunctionNames(file: SourceFile): string[] {
  return functionsOf(file, () => false).flatMap(({ name }) => name ?? []);
}

export function generatorsIn(file: SourceFile): FunctionNode[] {
  const found = functionsOf(file, (body) => isMentioned('yield', file.text, body));
  return found.flatMap(({ node }) => (node.generator ? [node] : []));
}

/** The innermost function that has the offset. */
export function functionAround(file: SourceFile, offset: number): FoundFunction | undefined {
  const near = functionsOf(file, (body) => contains(body, offset));
  const found = near.findLast(({ node, head }) => contains({ start: head, end: node.end }, offset));
  return found && describe(file, found);
}

function describe(file: SourceFile, { name, node }: { name?: string; node: FunctionNode }): FoundFunction {
  const first = ownPlaces(file, node)[0];
  return { name, file, node, line: file.positionOf(node.start).line, first };
}

/** Those in the bodies that `isEntered` accepts. `head` is where a method's name starts, outside its function's node. */
function functionsOf(
  file: SourceFile,
  isEntered: (body: Node) => boolean,
): { name?: string; node: FunctionNode; head: number }[] {
  const parents = new Map<Node, Node | undefined>();
  const found: { name?: string; node: FunctionNode; head: number }[] = [];
  walk(file.syntax().program, (node, parent) => {
    if (parent && isFunction(parent) && parent.body === node && !isEntered(node)) return false;
    parents.set(node, parent);
    if (!isFunction(node) || !node.body) return true;
    found.push({
      name: nameOf(node, parents),
      node,
      head: (parent?.type === 'MethodDefinition' ? parent : node).start,
    });
    return true;
  });
  return found;
}

/** The name that a function, a class or an object literal is declared under or assigned to. */
function nameOf(node: Node, parents: Map<Node, Node | undefined>): string | undefined {
  const parent = parents.get(node);
  const inside = (holder: Node | undefined, separator: string, key: Node): string | undefined => {
    const [prefix, own] = [holder && nameOf(holder, parents), pathOf(key)];
    return prefix === undefined || own === undefined ? own : `${prefix}${separator}${own}`;
  };
  switch (parent?.type) {
    case 'VariableDeclarator':
      return inNamespace(pathOf(parent.id), parents.get(parent), parents);
    case 'AssignmentExpression':
      return pathOf(parent.left)
        ?.replace('.prototype.', '#')
        .replace(/^(module\.)?exports\./, '');
    case 'Property':
      return inside(parents.get(parent), '.', parent.key);
    case 'MethodDefinition':
    case 'PropertyDefinition': {
      const body = parents.get(parent);
      return inside(body && parents.get(body), parent.static ? '.' : '#', parent.key);
    }
    default:
      return 'id' in node && node.id ? inNamespace(pathOf(node.id), node, parents) : undefined;
  }
}

/** What a namespace exports is called by the namespace's name. */
function inNamespace(
  name: string | undefined,
  declaration: Node | undefined,
  parents: Map<Node, Node | undefined>,
): string | undefined {
  const statement = declaration && parents.get(declaration);
  const block = statement?.type === 'ExportNamedDeclaration' ? parents.get(statement) : undefined;
  const namespace = block?.type === 'TSModuleBlock' ? parents.get(block) : undefined;
  const prefix = namespace && nameOf(namespace, parents);
  return prefix === undefined || name === undefined ? name : `${prefix}.${name}`;
}

function pathOf(node: Node): string | undefined {
  if (node.type === 'Identifier' || node.type === 'PrivateIdentifier') return node.name;
  if (node.type === 'Literal') return String(node.value);
  if (node.type === 'TSQualifiedName') return `${pathOf(node.left)}.${node.right.name}`;
  if (node.type !== 'MemberExpression' || node.computed) return undefined;
  const object = pathOf(node.object);
  return object === undefined ? node.property.name : `${object}.${node.property.name}`;
}
