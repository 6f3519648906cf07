import { type Binding, type Scope, usesThis, valuesOf } from '../scopes/scopes';
import { isFunction, type Node } from '../syntax/syntax';
import {
  accessTo,
  counterpartsOf,
  generatedFrom,
  holderOf,
  type Lost,
  type SourcePlace,
  UNSEEN_IN_INITIALIZER,
} from './evidence';
import type { Place } from './place';

const NOT_PASSED: Lost = { lost: 'the source does not use it here, so the compiler did not keep it' };

/** `this` as the running code has it. */
export function runningThis({ scope, generated, isBlind, precedesSuper }: Place): string | Lost {
  if (isBlind) return { lost: UNSEEN_IN_INITIALIZER };
  if (precedesSuper) return { lost: 'the call of super() is still ahead' };
  const owner = scope.thisOwner;
  const isUndefined = owner === generated.top && 'sourceType' in owner.node && owner.node.sourceType === 'module';
  if (scope.home === owner || isUndefined || usesThis(scope.home)) return 'this';
  return { lost: 'this arrow function does not use it, so V8 dropped it' };
}

/** `this` as the source means it, where a compiler may have moved the code into another function. */
export function writtenThis(place: SourcePlace): string | Lost {
  const written = place.source.scope.thisOwner;
  if (written.kind === 'program') return runningThis(place);
  const running = place.scope.thisOwner;
  const runningUses = new Set(running.thisUses.map(({ node }) => node.start));
  for (const { node } of written.thisUses) {
    if (node.type !== 'ThisExpression') continue;
    if (generatedFrom(place, node.start).some((offset) => runningUses.has(offset))) return runningThis(place);
    for (const found of counterpartsOf(place, node.start)) {
      if (found.role !== 'read' || !found.binding || !isAlias(found.binding, written)) continue;
      const access = accessTo(place, holderOf(found));
      if ('code' in access && !access.isHidden) return access.code;
    }
  }
  if (written.isStatic && running.kind !== 'initializer') return NOT_PASSED;
  const caller = outsideWrappers(place);
  return caller?.isArrow === place.source.scope.home.isArrow ? runningThis(place) : NOT_PASSED;
}

/** Whether `arguments` in the running code is that of the function in the source. */
export function hasOwnArguments(place: SourcePlace): boolean {
  const { home } = place.scope;
  return outsideWrappers(place) === home && home.isArrow === place.source.scope.home.isArrow;
}

function isAlias(binding: Binding, written: Scope): boolean {
  const types = written.isStatic ? ['ClassExpression', 'Identifier', 'AssignmentExpression'] : ['ThisExpression'];
  const isClass = written.isStatic && binding.kind === 'class';
  return isClass || binding.name.startsWith('_this') || valuesOf(binding).some(({ type }) => types.includes(type));
}

/**
 * The body of a down-compiled async function runs as the last argument of `__awaiter(this, ...)`. Gives the function
 * that makes that call, or nothing if it passes no `this`.
 */
function outsideWrappers({ scope, source }: SourcePlace): Scope | undefined {
  const written = source.scope.home.node;
  let home: Scope | undefined = scope.home;
  if (!isFunction(written) || !(written.async || written.generator)) return home;
  while (home && isFunction(home.node) && !home.node.async && !(home.node.generator && !written.async)) {
    const first = firstArgumentBefore(home.node);
    if (!first) break;
    if (first.type !== 'ThisExpression') return undefined;
    home = home.outerHome;
  }
  return home;
}

function firstArgumentBefore(last: Node): Node | undefined {
  const call = last.parent;
  if (last.type !== 'FunctionExpression' || call?.type !== 'CallExpression') return undefined;
  return call.arguments.length > 1 && call.arguments.at(-1) === last ? call.arguments[0] : undefined;
}
