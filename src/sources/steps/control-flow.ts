// What a stepper must know of the generated code, where V8's own steps would go astray.
import { remember } from '../../support/lazy';
import type { CompiledScript } from '../maps/compiled-script';
import { childrenOf, isFunction, type Node, pathTo, walk } from '../syntax/syntax';
import { contains, type Span } from '../text/lines';
import { isLoop, ownAncestors, unitAt } from './units';

/** One function, or the top level, without the functions inside it. */
export interface Body {
  node: Node;
  isAsync: boolean;
  hasLoop: boolean;
  /** The offset of each `await` and `yield`. */
  suspensions: number[];
  /** Where its last call of `super` ends, or 0. */
  superEnd: number;
  nested: Span[];
  /** Its classes, whose initialisers V8 runs as functions of their own. */
  classes: Span[];
  /** The offsets at which V8 pauses before a return. */
  returnOffsets: number[];
  /** V8 has no pause for a return that leaves through `finally`, `for…of` or `using`. A step there runs away. */
  unseenReturns: Node[];
  /** Where the last code before such a return can be. */
  lastBeforeUnseenReturn: Span[];
}

const bodies = new WeakMap<Node, Body>();

/** The body of the function that V8 says starts at `functionOffset`, and is now at `offset`. */
export function bodyAt(script: CompiledScript, offset: number, functionOffset?: number): Body {
  const { program } = script.syntax();
  const isOwner = (node: Node): boolean =>
    isFunction(node) && (functionOffset === undefined ? node.start < offset : functionOffset > 0 && offset <= node.end);
  const node = pathTo(program, functionOffset ?? offset).findLast(isOwner) ?? program;
  return remember(bodies, node, () => describeBody(node));
}

/** The top level, and each function that overlaps the span. */
export function bodiesIn(script: CompiledScript, span: Span): Body[] {
  const { program } = script.syntax();
  const nodes: Node[] = [program];
  walk(program, (node) => {
    const overlaps = node === program || (node.start < span.end && node.end >= span.start);
    if (overlaps && isFunction(node)) nodes.push(node);
    return overlaps;
  });
  return nodes.map((node) => remember(bodies, node, () => describeBody(node)));
}

function describeBody(root: Node): Body {
  const nested: Span[] = [];
  const classes: Span[] = [];
  const returns: Node[] = [];
  const guards: Span[] = [];
  const finalizers: Span[] = [];
  const suspensions: number[] = [];
  let hasLoop = false;
  let superEnd = 0;
  walk(root, (node, parent) => {
    if (node !== root && isFunction(node)) {
      nested.push(node);
      return false;
    }
    hasLoop ||= isLoop(node);
    if (isSuspension(node)) suspensions.push(node.start);
    if (node.type === 'Super' && parent?.type === 'CallExpression') superEnd = parent.end;
    if (node.type === 'ClassBody' && parent) classes.push(parent);
    if (node.type === 'ReturnStatement') returns.push(node);
    if (node.type === 'ForOfStatement') guards.push(node);
    if (node.type === 'VariableDeclaration' && node.kind.endsWith('using') && parent) guards.push(parent);
    if (node.type === 'TryStatement' && node.finalizer) {
      guards.push({ start: node.start, end: node.finalizer.start });
      finalizers.push(node.finalizer);
    }
    return true;
  });
  const unseenReturns = returns.filter(({ start }) => guards.some((guard) => contains(guard, start)));
  const isArrowExpression = root.type === 'ArrowFunctionExpression' && root.expression;
  return {
    node: root,
    isAsync: isFunction(root) && root.async,
    hasLoop,
    superEnd,
    suspensions,
    nested,
    classes,
    returnOffsets: [...returns.map(({ end }) => end), ...(isArrowExpression ? [root.end] : [root.end - 1, root.end])],
    unseenReturns,
    lastBeforeUnseenReturn: unseenReturns.length > 0 ? [...unseenReturns, ...finalizers] : [],
  };
}

function isSuspension(node: Node): boolean {
  return (
    node.type === 'AwaitExpression' || node.type === 'YieldExpression' || (node.type === 'ForOfStatement' && node.await)
  );
}

/** Whether any of the node's own code passes the test. Functions inside it run at another time. */
export function ownCodeHas(root: Node, test: (node: Node) => boolean, within: Span = root): boolean {
  let isFound = false;
  walk(root, (node) => {
    if (isFound || isFunction(node) || node.start >= within.end) return false;
    isFound = test(node);
    return true;
  });
  return isFound;
}

function canSuspendIn(node: Node): boolean {
  return ownCodeHas(node, isSuspension);
}

/** Calls of the agent, which the transform has added, do not count. */
export function hasCall(node: Node): boolean {
  const isCall = ({ type }: Node): boolean => /^(Call|New|TaggedTemplate|Import|Await|Yield)Expression$/.test(type);
  return ownCodeHas(node, (inner) => isCall(inner) && !isOfAgent(inner));
}

/** Whether the expression is the agent, a part of it, or a call of that. */
export function isOfAgent(node: Node): boolean {
  if (node.type === 'CallExpression') return isOfAgent(node.callee);
  return node.type === 'MemberExpression'
    ? isOfAgent(node.object)
    : node.type === 'Identifier' && node.name === '__tsbug__';
}

/** Whether the function may be suspended before the next statement after `offset` starts. */
export function maySuspendAt(script: CompiledScript, offset: number): boolean {
  const unit = unitAt(script.syntax().program, offset);
  if (!unit) return false;
  const loop = unit.ancestors.findLast((node) => isFunction(node) || (node.type === 'ForOfStatement' && node.await));
  // Leaving the body of `for await` early waits for the iterator to close.
  const mayLeave = unit.role.startsWith('loop') || /^(Break|Continue|Return|Throw)Statement$/.test(unit.node.type);
  return (loop?.type === 'ForOfStatement' && mayLeave) || ownCodeHas(unit.node, isSuspension, unit.span);
}

/**
 * In `f(g())` V8 has two pauses at `f`: the statement's start, and the call of `f`. It is the second if the frame was
 * last seen among the arguments, or has been suspended there.
 */
export function isCallAfterArguments(script: CompiledScript, offset: number, lastSeenAt: number): boolean {
  return pathTo(script.syntax().program, offset).some((node) => {
    if (!/^(Call|New|TaggedTemplate)Expression$/.test(node.type) || node.start !== offset) return false;
    return contains(node, lastSeenAt) && (lastSeenAt !== offset || canSuspendIn(node));
  });
}

/** Offsets at or soon after which a function goes on from `offset`, by any way that control can take. */
export function continuations(script: CompiledScript, body: Body, offset: number): number[] {
  const path = pathTo(script.syntax().program, offset);
  const offsets = [offset];
  for (const node of path.slice(path.indexOf(body.node) + 1)) {
    offsets.push(node.start, node.end);
    if (node.type === 'BlockStatement' || node.type === 'SwitchCase') continue;
    offsets.push(
      ...childrenOf(node)
        .slice(0, 12)
        .map(({ start }) => start),
    );
  }
  return offsets;
}

/** Whether the function itself keeps what is thrown at `offset`: in a `catch` block that throws nothing on. */
export function isInTryBlock(script: CompiledScript, offset: number): boolean {
  const path = pathTo(script.syntax().program, offset);
  return path.slice(path.findLastIndex(isFunction) + 1).some((node) => {
    if (node.type !== 'TryStatement' || !node.handler || !contains(node.block, offset)) return false;
    return !node.handler.body.body.some(({ type }) => type === 'ThrowStatement');
  });
}

/**
 * In `if (a) return b;c()` a breakpoint at `c` would go to the return, which has the same offset. Gives the statement
 * before, from which a step can get there instead.
 */
export function statementHiding(script: CompiledScript, offset: number): Span | undefined {
  if (script.text[offset - 1] !== ';') return undefined;
  const { program } = script.syntax();
  const path = pathTo(program, offset - 1);
  const last = path.at(-1);
  if (last?.type !== 'ReturnStatement' || bodyAt(script, offset - 1).unseenReturns.includes(last)) return undefined;
  return !isInsertedAt(script, offset) && unitAt(program, offset)?.span.start === offset
    ? path.find(({ end }) => end === offset)
    : undefined;
}

/** Whether a constructor may not have called `super` yet. An evaluation there makes V8 think that it has. */
export function isBeforeSuper({ superEnd }: Body, offset: number): boolean {
  return offset < superEnd;
}

/** Whether variables of a block, a loop's pass or a `catch` go out of scope with the statement at `offset`. */
export function endsScope(script: CompiledScript, offset: number): boolean {
  const unit = unitAt(script.syntax().program, offset);
  if (unit?.node.type !== 'ExpressionStatement') return false;
  const path = [...ownAncestors(unit), unit.node];
  const isLexical = (node: Node | null): boolean =>
    node?.type === 'ClassDeclaration' || (node?.type === 'VariableDeclaration' && node.kind !== 'var');
  // The first is the function's body, or the program.
  for (let index = path.length - 2; index > 0; index--) {
    const node = path[index] as Node;
    if (node.type === 'BlockStatement') {
      if (node.body.findLast(({ start }) => !isInsertedAt(script, start)) !== path[index + 1]) return false;
      if (node.body.some(isLexical)) return true;
    } else if (node.type === 'CatchClause' && node.param) return true;
    else if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') return isLexical(node.left);
    else if (!/^(IfStatement|TryStatement|CatchClause|LabeledStatement)$/.test(node.type)) return false;
  }
  return false;
}

function isInsertedAt(script: CompiledScript, offset: number): boolean {
  return script.insertions.some((span) => contains(span, offset));
}

export function isOwnOffset(body: Body, offset: number): boolean {
  return !body.nested.some(({ start, end }) => start < offset && offset < end);
}

/** Whether a breakpoint there is sure to go to this function, and not to one that starts or ends at the same offset. */
export function isPlainlyOwn(body: Body, { offset, type }: { offset: number; type?: string }): boolean {
  return (
    isOwnOffset(body, offset) &&
    !body.nested.some(({ start, end }) => start === offset || (type === 'return' && end === offset)) &&
    !body.classes.some(({ start, end }) => start <= offset && offset <= end)
  );
}

/**
 * V8 hides what a statement throws if its conditions are all false, and its `debugger` too. Before `super`, any
 * evaluation does harm.
 */
export function isHarmedByCondition(script: CompiledScript, body: Body, offset: number): boolean {
  const type = unitAt(script.syntax().program, offset)?.node.type;
  return type === 'ThrowStatement' || type === 'DebuggerStatement' || isBeforeSuper(body, offset);
}

/** `span` without `holes`. */
export function subtract(span: Span, holes: Span[]): Span[] {
  const rest: Span[] = [];
  let from = span.start;
  for (const { start, end } of [...holes, { start: span.end, end: span.end }].sort((a, b) => a.start - b.start)) {
    if (Math.min(start, span.end) > from) rest.push({ start: from, end: Math.min(start, span.end) });
    from = Math.max(from, end);
  }
  return rest;
}
