import type { Scope, Scopes } from '../scopes/scopes';
import type { Node } from '../syntax/syntax';
import { contains } from '../text/lines';

/** How a version of V8 fails at a stop in a class's field initializer or static block. */
export interface InitializerFault {
  /** It skips variables silently and reads ones further out, and aborts the process on `this`. */
  isBlind: boolean;
  /** It aborts the process on any evaluation in the frame. */
  aborts: boolean;
}

export function initializerFault(home: Scope, nodeMajor: number): InitializerFault {
  const aborts = nodeMajor === 22 && home.kind === 'initializer' && confusesInitializers(home);
  return { aborts, isBlind: aborts || (nodeMajor === 20 && home.isStatic) };
}

/** A class's initializers return outside any member, where nothing tells the static ones from the others. */
export function faultAtReturn(
  { top, classes }: Scopes,
  home: Scope,
  functionOffset: number,
  nodeMajor: number,
): InitializerFault | undefined {
  if (nodeMajor > 22) return undefined;
  // This builds the functions around it, and so lists their classes.
  top.innermostAt(functionOffset);
  const around = classes.findLast((node) => contains(node, functionOffset));
  if (!around || (home.kind === 'function' && contains(around, home.node.start))) return undefined;
  return { isBlind: true, aborts: nodeMajor === 22 && hasBothKinds(around.body) };
}

/** In a class with both static and instance initializers, Node 22 can take the scope of one for the other. */
function confusesInitializers(home: Scope): boolean {
  const body = home.node.parent;
  if (!body || !hasBothKinds(body)) return false;
  const hasContext = (isStatic: boolean): boolean =>
    (home.parent?.children ?? [])
      .filter((sibling) => sibling.node.parent === body && sibling.kind === 'initializer')
      .some((sibling) => sibling.isStatic === isStatic && sibling.thisUses.some(({ scope }) => scope.home !== sibling));
  return home.isStatic ? hasContext(false) && !hasContext(true) : !hasContext(false);
}

function hasBothKinds(body: Node): boolean {
  const areStatic = (body.type === 'ClassBody' ? body.body : []).flatMap((member) => {
    if (member.type === 'StaticBlock') return [true];
    return member.type === 'PropertyDefinition' ? [member.static] : [];
  });
  return areStatic.includes(true) && areStatic.includes(false);
}
