import type { CompiledScript } from '../maps/compiled-script';
import { offsetBefore } from '../maps/insertions';
import { scopesOf } from '../scopes/build-scopes';
import type { Scope, Scopes } from '../scopes/scopes';
import { isFunction, type Node } from '../syntax/syntax';
import { contains, lastAtOrBefore } from '../text/lines';
import type { SourceFile } from '../text/source-file';
import { faultAtReturn, initializerFault, type InitializerFault } from './initializers';

/** What V8 says about a frame. An offset alone is ambiguous where one function ends, as in `a=>b=>a+b`. */
export interface FrameHints {
  /** The offset of the frame's `functionLocation`. */
  functionOffset?: number;
  /** Whether the frame has a `returnValue`. */
  isReturning?: boolean;
  /** The program's version of Node, if it may differ from this one. */
  nodeMajor?: number;
}

/** A stop, in the scopes of the generated code and in those of its source. */
export interface Place extends InitializerFault {
  script: CompiledScript;
  generated: Scopes;
  /** The innermost generated scope that V8 shows. */
  scope: Scope;
  /** The innermost generated scope by the text. It differs from `scope` at a return, where V8 has left all blocks. */
  textScope: Scope;
  /** The `for...of` or `for...in` whose head is running. V8's versions disagree on what its variables mean there. */
  unstartedLoop?: Scope;
  /** There V8 gives the global object for `this` in a condition, and `undefined` in a frame. */
  precedesSuper: boolean;
  source?: { file: SourceFile; scopes: Scopes; scope: Scope };
}

export function placeOf(script: CompiledScript, offset: number, hints: FrameHints): Place {
  const generated = scopesOf(script.syntax().program);
  const textScope = scopeOfFrame(generated, offset, hints);
  const isReturning = hints.isReturning ?? looksLikeReturn(script.text, generated, textScope.home, offset);
  const scope = isReturning ? scopeAtReturn(textScope.home) : textScope;
  const unstartedLoop = textScope.chain().find(({ node }) => 'right' in node && offset < node.right.end);
  const { functionOffset = offset, nodeMajor = parseInt(process.versions.node) } = hints;
  const atReturn = hints.isReturning ? faultAtReturn(generated, scope.home, functionOffset, nodeMajor) : undefined;
  const fault = atReturn ?? initializerFault(scope.home, nodeMajor);
  const source = sourceOf(script, generated, textScope, offset);
  const precedesSuper = hasSuperAhead(scope.home, offset);
  return { script, generated, scope, textScope, unstartedLoop, precedesSuper, source, ...fault };
}

/** Whether a constructor has a call of `super` further down, and has passed none in the blocks around the offset. */
function hasSuperAhead(home: Scope, offset: number): boolean {
  const member = home.node.parent;
  if (member?.type !== 'MethodDefinition' || member.kind !== 'constructor') return false;
  const calls = home.thisUses.flatMap(({ node, scope }) =>
    node.type === 'Super' && node.parent?.type === 'CallExpression' && scope.home === home ? [node.parent] : [],
  );
  const isPassed = ({ end, parent }: Node): boolean => {
    const block = parent?.parent;
    return (
      (block?.type === 'BlockStatement' || block?.type === 'SwitchCase') && end <= offset && contains(block, offset)
    );
  };
  return calls.some(({ end }) => offset < end) && !calls.some(isPassed);
}

function scopeOfFrame({ top, returnEnds }: Scopes, offset: number, { functionOffset, isReturning }: FrameHints): Scope {
  const here = top.innermostAt(offset);
  const ended = arrowsEndingAt(top, offset);
  if (functionOffset === undefined) {
    return isReturning === false || returnEnds.has(offset) ? here : (ended[0] ?? here);
  }
  const isFrame = ({ kind, node }: Scope): boolean =>
    kind === 'function' && isFunction(node) && node.start <= functionOffset && functionOffset < (node.body?.start ?? 0);
  // A pause on entry is at the function's very start. So is a stop that is about to make it, in the frame outside.
  const entered = functionOffset === offset && offset > 0 ? top.innermostAt(offset + 1).home : here;
  return [...ended, entered].find(isFrame) ?? here;
}

function looksLikeReturn(text: string, { returnEnds }: Scopes, home: Scope, offset: number): boolean {
  if (home.kind !== 'function') return false;
  if (offset === home.end - 1 && text[offset] === '}') return true;
  return returnEnds.has(offset) && /[\s}]/.test(text.charAt(offset));
}

function scopeAtReturn(home: Scope): Scope {
  // With defaults, patterns or a rest parameter, V8 makes the body a block of its own.
  const isOneScope = isFunction(home.node) && home.node.params.every(({ type }) => type === 'Identifier');
  return (isOneScope ? home.children.find(({ kind }) => kind === 'body') : undefined) ?? home;
}

function sourceOf(script: CompiledScript, generated: Scopes, scope: Scope, stop: number): Place['source'] {
  const { home } = scope;
  const inside = home.kind === 'program' ? stop : Math.max(home.start, Math.min(stop, home.end - 1));
  const offset = outsideInsertions(script, inside);
  const origin = script.originOf(offset);
  if (!origin) return undefined;
  const syntax = origin.file.syntax();
  if (syntax.program.body.length === 0 && syntax.errors.length > 0) return undefined;
  const scopes = scopesOf(syntax.program);
  const written = writtenScope(script, generated, scope, offset, scopes.top, origin);
  return { file: origin.file, scopes, scope: written };
}

/** The scope at the origin, put right where the map is off by one function. */
function writtenScope(
  script: CompiledScript,
  { top }: Scopes,
  running: Scope,
  offset: number,
  source: Scope,
  origin: { offset: number; from: number },
): Scope {
  const { home } = running;
  let written = source.innermostAt(origin.offset);
  // An arrow that became a function returns just past its end in the source.
  if (home.kind === 'function' && !home.isArrow) {
    const start = script.originOf(home.node.start)?.offset;
    written = arrowsEndingAt(source, origin.offset).find(({ node }) => node.start === start) ?? written;
  }
  // The stop is about to make `x => ...`, which was written `(x) => ...`.
  const next = top.innermostAt(offset + 1);
  const isAtParameter = 'params' in written.node && written.node.params[0]?.start === origin.offset;
  if (next !== home && next.isArrow && next.node.start === offset && isAtParameter) written = outside(written);
  // The map's entry may have started in a function that ended before the stop.
  for (const passed of top.innermostAt(origin.from).chain()) {
    if (running.isWithin(passed)) break;
    if (passed.kind === 'function' && written.outerHome) written = outside(written.home);
  }
  return written;
}

/** An arrow without braces returns just past its end. The innermost comes first. */
function arrowsEndingAt(top: Scope, offset: number): Scope[] {
  return top
    .innermostAt(offset - 1)
    .chain()
    .filter(({ isShortArrow, end }) => isShortArrow && end === offset);
}

function outside(home: Scope): Scope {
  return home.chain().find((scope) => scope.home !== home) ?? home;
}

/** The return of a file or an arrow can lie in inserted text. It belongs to the code before that. */
function outsideInsertions({ insertions }: CompiledScript, offset: number): number {
  if (offsetBefore(insertions, offset) !== undefined) return offset;
  let before = offset;
  for (let index = lastAtOrBefore(insertions, offset, ({ start }) => start); index >= 0; index--) {
    const span = insertions[index];
    if (!span || !contains(span, before)) break;
    before = span.start - 1;
  }
  return Math.max(0, before);
}
