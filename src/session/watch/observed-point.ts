// What the source says of a place at which the observer is called.
import { Trait } from '../../protocol';
import {
  type Binding,
  functionOf,
  isFunction,
  isLoop,
  type Node,
  ownAncestors,
  ownCodeHas,
  placesOf,
  scopesOf,
  type SourceFile,
  type Unit,
  type Variable,
} from '../../sources';
import { remember } from '../../support/lazy';

/** A line stop, or with `isExit` the return of the function that has the unit. */
export interface ObservedPoint {
  file: SourceFile;
  unit: Unit;
  isExit?: boolean;
}

const numbers = new WeakMap<SourceFile, number>();
const firstUnits = new WeakMap<SourceFile, Map<Node | undefined, Node>>();
let lastNumber = 0;

/** The agent's name for one load of a file. */
export function fileNumber(file: SourceFile): number {
  return remember(numbers, file, () => ++lastNumber);
}

export function traitsOf(site: ObservedPoint): number {
  const { unit, isExit } = site;
  const around = [...ownAncestors(unit), unit.node];
  const has = (type: string): boolean => ownCodeHas(unit.node, (node) => node.type === type, unit.span);
  const topLevel = homeOf(unit) ? 0 : Trait.topLevel;
  if (isExit) return topLevel | Trait.exit;
  const loop = unit.ancestors.at(-1);
  const isInHandler = (node: Node, index: number): boolean =>
    node.type === 'TryStatement' && around[index + 1] !== node.block;
  return (
    topLevel |
    (isEntry(site) ? Trait.entry : 0) |
    (unit.node.type === 'ReturnStatement' || isInInitialiser(unit) ? Trait.returns : 0) |
    (has('AwaitExpression') || (unit.role !== 'statement' && loop?.type === 'ForOfStatement' && loop.await)
      ? Trait.awaits
      : 0) |
    (has('YieldExpression') ? Trait.yields : 0) |
    (around.some(isInHandler) ? Trait.handler : 0)
  );
}

/** V8's versions disagree on what such a variable holds: an error, `undefined`, or the last pass's value. */
export function isUninitialised({ kind, level, declaredAt }: Variable, { unit, isExit }: ObservedPoint): boolean {
  return !isExit && level === 'local' && ['let', 'const', 'class'].includes(kind) && declaredAt >= unit.span.start;
}

/** There the code of a probe runs against copies of the scopes, and has no `this`. */
export function precedesSuper({ unit, isExit }: ObservedPoint): boolean {
  const owner = unit.ancestors.findLast((node) => isFunction(node) && node.type !== 'ArrowFunctionExpression');
  const isLaterSuper = (node: Node): boolean =>
    node.type === 'CallExpression' && node.callee.type === 'Super' && node.end > unit.start;
  return !isExit && owner !== undefined && isFunction(owner) && !!owner.body && ownCodeHas(owner.body, isLaterSuper);
}

export function bindingOf(file: SourceFile, { name, declaredAt }: Variable): Binding | undefined {
  return scopesOf(file.syntax().program).top.innermostAt(declaredAt).lookup(name);
}

/** Whether it is declared at the top level of the file, and in no block there. */
export function isOfFile(file: SourceFile, variable: Variable): boolean {
  return bindingOf(file, variable)?.scope.kind === 'program';
}

/** The function that runs the unit, or the body of the class that has it as an initialiser. */
export function homeOf({ ancestors }: Unit): Node | undefined {
  return ancestors.findLast((node) => isFunction(node) || node.type === 'ClassBody');
}

/** Their returns have no probe, as Node 22 may abort on a condition there. */
export function isInInitialiser(unit: Unit): boolean {
  return homeOf(unit)?.type === 'ClassBody';
}

function isEntry({ file, unit }: ObservedPoint): boolean {
  const firsts = remember(firstUnits, file, () => {
    const units = placesOf(file).flatMap((place) => place.unit ?? []);
    return new Map(units.reverse().map((each) => [functionOf(each), each.node]));
  });
  const loops = ownAncestors(unit).filter(isLoop).length;
  return firsts.get(functionOf(unit)) === unit.node && loops === (unit.role === 'loop-opening' ? 1 : 0);
}
