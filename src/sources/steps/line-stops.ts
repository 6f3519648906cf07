// Of all the places where V8 can pause, one for each unit of the source is where a step stops and a line is traced.
import { remember } from '../../support/lazy';
import type { CompiledScript, Origin } from '../maps/compiled-script';
import { withoutInsertions } from '../maps/insertions';
import { isFunction, type Node, pathTo } from '../syntax/syntax';
import { contains, type SourcePosition, type Span } from '../text/lines';
import type { SourceFile } from '../text/source-file';
import { ownCodeHas } from './control-flow';
import { ALWAYS, type LineVisit, NEVER } from './line-visit';
import { headOfChain, isMarkedExpression, isOwnCall, markedIn } from './marked-expressions';
import { functionOf, initialiserOf, isLoop, ownAncestors, type Unit, unitAt } from './units';

/** A place where V8 can pause, with V8's word for it. The start of a statement mostly has none. */
export interface BreakLocation {
  offset: number;
  type?: 'call' | 'return' | 'debuggerStatement';
}

export interface LineStop extends LineVisit, SourcePosition {
  /** In the script. */
  offset: number;
  /** The pause for the function's return, just behind the statement. */
  isAtReturn: boolean;
  file: SourceFile;
  unit: Unit;
}

export interface UnitMatch {
  file: SourceFile;
  source: Unit;
  generated: Unit;
}

type Candidate = UnitMatch & BreakLocation & { isAtReturn: boolean };

const COUNTER = /^cov_\w{6,}\(\)(\.[bfs](\[\d+\])+\+\+)?;?$/;

/** The unit of the source that the code at `offset` carries out. Code that a compiler added has none. */
export function matchUnit(script: CompiledScript, offset: number): UnitMatch | undefined {
  const origin = script.originOf(offset);
  const source =
    origin && (unitAt(origin.file.syntax().program, origin.offset) ?? unitAroundArrow(script, offset, origin));
  if (!source) return undefined;
  const generated = unitAt(script.syntax().program, offset);
  if (!generated) return undefined;
  if (script.isMapped) {
    if (countsCoverage(generated, script.text)) return undefined;
    const statement = generated.ancestors.findLast(
      (node) => /Statement$|Declaration$/.test(node.type) && node.type !== 'BlockStatement',
    );
    const isPart = generated.role !== 'statement' || generated.node.type === 'VariableDeclarator';
    const start = isPart && statement ? statement.start : generated.span.start;
    // esbuild starts a statement's entry at the indentation.
    if (origin.from < start && /\S/.test(withoutInsertions(script.text.slice(origin.from, start)))) return undefined;
    // The entry of a wrapper's last statement reaches on to the call of the wrapper.
    const isLeft = (node: Node): boolean => isFunction(node) && node.start < origin.from && node.end <= offset;
    if (origin.from > generated.node.start && pathTo(generated.node, origin.from).some(isLeft)) return undefined;
    if (generated.role === 'arrow-body' && !canBeArrowBody(source)) return undefined;
  }
  return { file: origin.file, source, generated };
}

/** Babel maps istanbul's counters to whatever came before them, and their set-up to any line at all. */
function countsCoverage({ node, ancestors }: Unit, text: string): boolean {
  const isSetUp = (outer: Node): boolean =>
    outer.type === 'FunctionDeclaration' && /^cov_\w{6,}$/.test(outer.id?.name ?? '');
  return (
    (text.startsWith('cov_', node.start) && COUNTER.test(text.slice(node.start, node.end))) || ancestors.some(isSetUp)
  );
}

/** Whether a minifier has made one statement of the one at `offset` and its neighbours. */
export function isMerged(script: CompiledScript, offset: number): boolean {
  const [origin, generated] = [script.originOf(offset), unitAt(script.syntax().program, offset)];
  const source = origin && unitAt(origin.file.syntax().program, origin.offset);
  if (!script.isMapped || !source || !generated) return false;
  const lineAt = (at: number): number => origin.file.positionOf(at).line;
  return [generated.span.start, generated.span.end - 2].some((end) => {
    const other = script.originOf(end);
    if (!other || other.from < generated.span.start) return false;
    return (
      other.file !== origin.file ||
      lineAt(other.offset) < lineAt(source.span.start) ||
      lineAt(other.offset) > lineAt(source.span.end)
    );
  });
}

/** `<T>(a) => b` may be compiled to `(a) => b` or `a=>b`, whose start is then inside the arrow as written. */
function unitAroundArrow(script: CompiledScript, offset: number, origin: Origin): Unit | undefined {
  const generated = pathTo(script.syntax().program, offset).findLast(isFunction);
  if (generated?.type !== 'ArrowFunctionExpression' || generated.start !== offset) return undefined;
  const { program } = origin.file.syntax();
  const written = pathTo(program, origin.offset).findLast(isFunction);
  if (written?.type !== 'ArrowFunctionExpression') return undefined;
  return origin.offset <= (written.params[0] ?? written.body).start ? unitAt(program, written.start) : undefined;
}

/** Compilers write arrows of their own, such as the getters of exports, and map them to whatever is near. */
function canBeArrowBody(source: Unit): boolean {
  return source.role === 'arrow-body' || (source.node.type === 'ReturnStatement' && functionOf(source) !== undefined);
}

/** Picks the stops among `locations`, which must ascend and hold each of their units from its start. */
export function findStops(script: CompiledScript, locations: BreakLocation[]): LineStop[] {
  const candidates = new Map<Node, Map<Node | undefined, Candidate[]>>();
  const add = (match: UnitMatch, location: BreakLocation, isAtReturn: boolean): void => {
    const copies = remember(candidates, match.source.node, () => new Map<Node | undefined, Candidate[]>());
    remember(copies, functionOf(match.generated), () => []).push({ ...match, ...location, isAtReturn });
  };
  for (const location of locations) {
    const { offset, type } = location;
    // In `const x = f(); return x;` the return has no pause but the one behind it.
    const returning = type === 'return' ? matchReturnBefore(script, offset) : undefined;
    if (returning) add(returning, location, true);
    const match = matchUnit(script, offset);
    // With no space after `return x;`, the next statement starts at that same pause, and is not listed. On Node 22 the
    // same goes for a class, whose static initialiser returns just behind it.
    if (match && (type !== 'return' || startsRightAfter(script, match.generated, offset))) add(match, location, false);
  }
  return [...candidates.values()]
    .flatMap((copies) => [...copies.values()].flatMap((group) => firstToRun(group, script.text) ?? []))
    .map(({ file, source, offset, isAtReturn }) => ({
      ...visitOf(file, source),
      offset,
      isAtReturn,
      file,
      unit: source,
    }))
    .sort((a, b) => a.offset - b.offset);
}

/** The `return` statement that ends at `offset`, or an arrow's optional chain, which may have no other pause. */
export function matchReturnBefore(script: CompiledScript, offset: number): UnitMatch | undefined {
  const { node, role } = unitAt(script.syntax().program, offset - 1) ?? {};
  const returns = node?.type === 'ReturnStatement' || (role === 'arrow-body' && node?.type === 'ChainExpression');
  if (!returns || node.end !== offset) return undefined;
  // A map has no entry for a parenthesis.
  let start = node.start;
  while (script.text[start] === '(') start++;
  return matchUnit(script, start);
}

function startsRightAfter(script: CompiledScript, unit: Unit, offset: number): boolean {
  return unit.span.start === offset && /[;}]/.test(script.text.charAt(offset - 1));
}

function firstToRun(group: Candidate[], text: string): Candidate | undefined {
  if (!group[0]) return undefined;
  const { generated, source } = group[0];
  const own = group.filter((candidate) => candidate.generated.node === generated.node);
  if (isMarkedExpression(generated) && isMarkedExpression(source)) return markOf(generated.node, own);
  let from = initialiserOf(generated)?.start ?? 0;
  // For `const a = (f(), b)`, which is how istanbul counts, V8 names the parenthesis.
  while (/[\s(]/.test(text.charAt(from - 1))) from--;
  const lowest = own.find(({ offset }) => offset >= from) ?? own[0];
  const marked = own.find(({ offset, type }) => offset >= from && type === undefined);
  if (!marked || lowest?.type === undefined) return lowest;
  // In a loop's head V8 marks the operator, and in `f((0, a.b)())` or `f([...a])` an operand. Both follow a call that
  // runs later.
  return generated.role.startsWith('loop') || isReachedFirst(generated.node, marked.offset) ? marked : lowest;
}

function markOf(unit: Node, candidates: Candidate[]): Candidate | undefined {
  const node = markedIn(unit, (operand) => candidates.some(({ offset }) => contains(operand, offset)));
  if (node.type === 'ChainExpression') {
    const head = headOfChain(node);
    const sure = candidates.find(({ offset }) => contains(head, offset) && isReachedFirst(head, offset));
    return sure ?? candidates.find(({ isAtReturn }) => isAtReturn) ?? candidates[0];
  }
  return (
    candidates.find(({ offset }) => isOwnCall(node, offset)) ??
    candidates.find(({ type }) => type === undefined) ??
    candidates[0]
  );
}

/** Whether evaluating the node always gets to `offset`, and has no effect until then. */
export function isReachedFirst(node: Node, offset: number): boolean {
  const isBranch = (inner: Node): boolean =>
    (inner.type === 'ConditionalExpression' && offset >= inner.test.end) ||
    (inner.type === 'LogicalExpression' && offset >= inner.left.end) ||
    inner.type === 'ChainExpression' ||
    inner.type === 'AssignmentPattern';
  const hasEffect = ({ type, end }: Node): boolean =>
    end <= offset && /^(Call|New|Assignment|Update|Await|Yield|TaggedTemplate)Expression$/.test(type);
  return !pathTo(node, offset).some(isBranch) && !ownCodeHas(node, hasEffect, { start: node.start, end: offset });
}

export function visitOf(file: SourceFile, unit: Unit): LineVisit & SourcePosition {
  const position = file.positionOf(unit.start);
  const rank = rankOf(unit);
  const newFrom = oneLineLoopOf(file, unit) ? NEVER : opensFunction(unit) ? ALWAYS : rank;
  return { ...position, rank, newFrom };
}

export function rankOf(unit: Unit): number {
  const loop = unit.ancestors.at(-1);
  if (!loop || !unit.role.startsWith('loop') || loop.type === 'DoWhileStatement') return unit.start;
  return loop.start + (unit.role === 'loop-opening' ? 0 : unit.role === 'loop-update' ? 1 : 2);
}

/** The outermost loop that repeats the unit without leaving its line, and that a step can run to the end of. */
export function oneLineLoopOf(file: SourceFile, unit: Unit): Node | undefined {
  const lineAt = (offset: number): number => file.lines.positionOf(offset).lineNumber;
  const around = ownAncestors(unit).slice(0, unit.role === 'loop-opening' ? -1 : undefined);
  return around.find((node) => isLoop(node) && lineAt(node.start) === lineAt(node.end - 1) && !isEndless(node));
}

/** Whether the loop has no test that can fail, and no statement that could leave it. */
function isEndless(loop: Node): boolean {
  if (!('test' in loop) || (loop.test && !(loop.test.type === 'Literal' && loop.test.value))) return false;
  const mayLeave = (node: Node): boolean =>
    /^(Break|Return|Throw)Statement$/.test(node.type) || (node.type === 'ContinueStatement' && node.label !== null);
  return !ownCodeHas(loop, mayLeave);
}

function opensFunction(unit: Unit): boolean {
  if (unit.role === 'arrow-body') return true;
  const [owner, body] = unit.ancestors.slice(-2);
  return owner !== undefined && isFunction(owner) && body?.type === 'BlockStatement' && body.body[0] === unit.node;
}

/** The part of the script that holds the code for a span of a source. */
export function generatedSpan(script: CompiledScript, file: SourceFile, span: Span): Span | undefined {
  let [start, end] = [Infinity, -1];
  for (const { generated } of script.mappingsIn(file, span)) {
    start = Math.min(start, script.codeFrom(generated));
    end = Math.max(end, script.codeFrom(generated) + 1);
  }
  if (end < 0) return undefined;
  // A map has entries only where tokens start, and may have none for the start of a statement.
  const program = script.syntax().program;
  const [first, last] = [unitAt(program, start)?.span, unitAt(program, end - 1)?.span];
  return { start: first && contains(first, start) ? first.start : start, end: Math.max(end, last?.end ?? 0) };
}
