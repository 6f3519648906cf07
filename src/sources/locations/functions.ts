import type * as Oxc from 'oxc-parser';
import { type FunctionName, Namer, targetName } from '../scopes/function-name';
import { type FunctionNode, isFunction, type Node, walk } from '../syntax/syntax';
import { contains } from '../text/lines';
import { isMentioned } from '../text/mentions';
import type { SourceFile } from '../text/source-file';
import { ownPlaces, type Place, placesFrom } from './places';

export interface FoundFunction {
  /** `name`, `Class#method`, `Class.staticMethod` or `object.method`. */
  name?: string;
  file: SourceFile;
  /** A function, or other code that a backtrace names: a field, a static block, a class or a namespace. */
  node: Node;
  /** The line of its head. */
  line: number;
  /** Its first statement. An empty function has none. */
  first?: Place;
}

interface Declared extends FunctionName {
  node: Node;
  /** Where a method's name starts, outside its function's node. */
  head: number;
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
  const [, before = '', className, member = ''] =
    /^(new )(.+)$/.exec(wanted) ?? /^()([^[]+?)([#.](?:[^#.]+|\[.*\]))$/.exec(wanted) ?? [];
  if (className === undefined || !file.text.includes(className)) return undefined;
  let base = '';
  walk(file.syntax().program, (node) => {
    if (node.type === 'ClassDeclaration' && node.id?.name === className && node.superClass)
      base = targetName(node.superClass);
    return !isFunction(node);
  });
  return base === '' ? undefined : `${before}${base}${member}`;
}

function findDeclared(file: SourceFile, wanted: string): FoundFunction[] {
  const words = wanted.replace(/#constructor$/, '').match(/[\p{ID_Continue}$]+/gu);
  const lastWord = words?.at(-1) ?? wanted;
  if (!file.text.includes(lastWord)) return [];
  const all = declaredIn(file, (body) => isMentioned(lastWord, file.text, body));
  const fits: ((declared: Declared) => boolean)[] = [
    ({ qualified }) => qualified === wanted || qualified === `${wanted}#constructor`,
    ({ shown }) => shown === wanted && /^[^\p{ID_Continue}$]|[ #.]/u.test(wanted),
    ({ shown, qualified, node }) =>
      shown === wanted || (isFunction(node) && ['#', '.'].some((mark) => qualified.endsWith(mark + wanted))),
  ];
  const found = fits.map((fit) => all.filter(fit)).find(({ length }) => length > 0) ?? [];
  return found.map((declared) => describe(file, declared));
}

/** The names of the functions that are inside no other. */
export function outerFunctionNames(file: SourceFile): string[] {
  return declaredIn(file, () => false).flatMap(({ qualified, node }) => (isFunction(node) && qualified) || []);
}

export function generatorsIn(file: SourceFile): FunctionNode[] {
  const found = declaredIn(file, (body) => isMentioned('yield', file.text, body));
  return found.flatMap(({ node }) => (isFunction(node) && node.generator ? [node] : []));
}

/** The innermost function that has the offset. */
export function functionAround(file: SourceFile, offset: number): FoundFunction | undefined {
  const near = declaredIn(file, (body) => contains(body, offset));
  const found = near.findLast(({ node, head }) => isFunction(node) && contains({ start: head, end: node.end }, offset));
  return found && describe(file, found);
}

function describe(file: SourceFile, { qualified, shown, node }: Declared): FoundFunction {
  const name = qualified || shown || undefined;
  return { name, file, node, line: file.positionOf(node.start).line, first: firstPlaceOf(file, node) };
}

function firstPlaceOf(file: SourceFile, node: Node): Place | undefined {
  if (isFunction(node)) return ownPlaces(file, node)[0];
  const code = firstFieldOf(node) ?? node;
  const { line, column } = file.positionOf(code.start);
  for (const place of placesFrom(file, line, column)) {
    if (place.span.start >= code.end) break;
    if (place.span.start >= code.start && place.unit) return place;
  }
  return undefined;
}

/** Those in the bodies that `isEntered` accepts. */
function declaredIn(file: SourceFile, isEntered: (body: Node) => boolean): Declared[] {
  const parents = new Map<Node, Node | undefined>();
  const namer = new Namer(file.text, (node) => parents.get(node));
  const found: Declared[] = [];
  const replaced = new Set<Node | undefined>();
  walk(file.syntax().program, (node, parent) => {
    if (parent && isFunction(parent) && parent.body === node && !isEntered(node)) return false;
    parents.set(node, parent);
    const head = (parent?.type === 'MethodDefinition' ? parent : node).start;
    if (node.type === 'TSModuleDeclaration' || node.type === 'TSEnumDeclaration') {
      const kind = node.type === 'TSEnumDeclaration' ? 'enum' : 'namespace';
      found.push({ shown: `${kind} ${targetName(node.id).split('.').at(-1)}`, qualified: '', node, head });
    } else if (runsAsCall(node) && !replaced.has(node)) {
      replaced.add(constructorOf(node));
      const { shown, qualified } = namer.ofCode(node);
      // A plain name is meant for a function, and not for a field that happens to have it.
      found.push({ shown, qualified: node.type.includes('Property') ? '' : qualified, node, head });
    }
    return true;
  });
  return found;
}

/** A class stands for a constructor that has no statement but for the fields. */
function runsAsCall(node: Node): boolean {
  if (isFunction(node)) return node.body !== null;
  if (isField(node) || node.type === 'StaticBlock') return node.type === 'StaticBlock' || !isFunction(node.value);
  return firstFieldOf(node) !== undefined && !constructorOf(node)?.body?.body.length;
}

function isField(node: Node): node is Node & { value: Node; static: boolean } {
  return (node.type === 'PropertyDefinition' || node.type === 'AccessorProperty') && node.value !== null;
}

function firstFieldOf(node: Node): Node | undefined {
  return membersOf(node).find((member) => isField(member) && !member.static);
}

function constructorOf(node: Node): Oxc.Function | undefined {
  const constructors = membersOf(node).flatMap((member) =>
    member.type === 'MethodDefinition' && member.kind === 'constructor' ? [member.value] : [],
  );
  // The others are overloads.
  return constructors.at(-1);
}

function membersOf(node: Node): Node[] {
  return node.type === 'ClassDeclaration' || node.type === 'ClassExpression' ? node.body.body : [];
}
