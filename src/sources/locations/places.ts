// Where a breakpoint can go, as far as the source alone can tell.
import { rankOf } from '../steps/line-stops';
import { asUnit, functionOf, initialiserOf, type Unit, walkWithAncestors } from '../steps/units';
import { isFunction, type Node } from '../syntax/syntax';
import { contains, overlaps, type Span } from '../text/lines';
import type { SourceFile } from '../text/source-file';

export interface Place {
  line: number;
  column: number;
  span: Span;
  /** Without one, the place is a call inside a statement that starts elsewhere. */
  unit?: Unit;
}

// How much text is looked at first. In a large file, the functions outside it need not be parsed.
const WINDOW = 250;

/** By line. Within a line, units come first, in the order in which they run. */
export function placesOf(file: SourceFile): Place[] {
  return collect(file, () => true);
}

/** The places from a position on. Imports are left out, as they have code in some module systems only. */
export function* placesFrom(file: SourceFile, line: number, column?: number): Generator<Place> {
  const isCode = ({ unit }: Place): boolean => unit?.node.type !== 'ImportDeclaration';
  const first = column === undefined ? undefined : placeAtColumn(file, line, column);
  if (first && isCode(first)) yield first;
  for (const place of inOrderFrom(file, column === undefined ? line : line + 1)) if (isCode(place)) yield place;
}

/** As `placesOf`, but found a stretch at a time, for one line can be a whole bundle. */
function* inOrderFrom(file: SourceFile, line: number): Generator<Place> {
  const turnOf = ({ unit, span, line }: Place): number =>
    unit ? Math.max(rankOf(unit), file.lines.span(line - 1).start) : span.start;
  let calls: Place[] = [];
  let { start } = file.lines.span(Math.max(0, line - 1));
  for (let size = WINDOW; start < file.text.length; start += size, size *= 2) {
    for (const place of placesNear(file, { start, end: start + size })) {
      if (turnOf(place) < start || turnOf(place) >= start + size) continue;
      if (calls[0] && calls[0].line < place.line) {
        yield* calls;
        calls = [];
      }
      if (place.unit) yield place;
      else calls.push(place);
    }
  }
  yield* calls;
}

/** The place that starts at the column or nearest after it, or else the last one before it. */
function placeAtColumn(file: SourceFile, line: number, column: number): Place | undefined {
  const whole = file.lines.span(line - 1);
  const offset = Math.min(whole.start + column - 1, whole.end);
  for (let reach = WINDOW; ; reach *= 2) {
    const near = { start: Math.max(whole.start, offset - reach), end: Math.min(whole.end, offset + reach) };
    const places = placesNear(file, near)
      .filter((place) => place.line === line && contains(near, whole.start + place.column - 1))
      .sort((a, b) => a.column - b.column);
    const before = near.end === whole.end ? places.findLast(({ unit }) => unit) : undefined;
    const found = places.find((place) => place.column >= column) ?? before;
    if (found || (near.start === whole.start && near.end === whole.end)) return found ?? places.at(-1);
  }
}

/** In `const f = () => body` on one line, a breakpoint is meant for the body as much as for the declaration. */
export function bodyOnSameLine(file: SourceFile, { unit, line }: Place): Place | undefined {
  const value = unit && (unit.node.type === 'PropertyDefinition' ? unit.node.value : initialiserOf(unit));
  if (!value || !isFunction(value)) return undefined;
  return ownPlaces(file, value).find((place) => place.line === line);
}

/** The units of a function, without those of the functions inside it. */
export function ownPlaces(file: SourceFile, owner: Node): Place[] {
  const isOnTheWay = (node: Node): boolean =>
    overlaps(node, owner) && (!isFunction(node) || (node.start <= owner.start && owner.end <= node.end));
  return collect(file, isOnTheWay).filter(({ unit }) => unit && functionOf(unit) === owner);
}

export function topLevelPlaces(file: SourceFile): Place[] {
  const places = collect(file, (node) => !isFunction(node));
  return places.filter(({ unit }) => unit && unit.node.type !== 'PropertyDefinition');
}

/** All places in the span and in the heads of its loops, and some others. */
function placesNear(file: SourceFile, span: Span): Place[] {
  return collect(file, (node) => overlaps(node, span));
}

/** The places of the nodes that `isEntered` accepts from the top down, and of their children. */
function collect(file: SourceFile, isEntered: (node: Node) => boolean): Place[] {
  const places: Place[] = [];
  walkWithAncestors(file.syntax().program, (node, ancestors) => {
    const unit = asUnit(node, ancestors);
    if (unit && hasCode(unit)) places.push(placeAt(file, unit.start, unit.span, unit));
    const callee = calleeName(node);
    if (callee) places.push(placeAt(file, callee.start, callee));
    return isEntered(node);
  });
  const order = ({ unit, span }: Place): number => (unit ? rankOf(unit) : file.text.length + span.start);
  return places.sort((a, b) => a.line - b.line || order(a) - order(b));
}

function hasCode(unit: Unit): boolean {
  const { node, role } = unit;
  if (role === 'loop-test') return node.type !== 'Literal';
  return !(node.type === 'VariableDeclaration' && node.kind === 'var' && role === 'statement' && !initialiserOf(unit));
}

/** The token at which V8 pauses before a call. */
function calleeName(node: Node): Span | undefined {
  if (node.type === 'NewExpression') return { start: node.start, end: node.start + 'new'.length };
  if (node.type !== 'CallExpression') return undefined;
  const { callee } = node;
  if (callee.type === 'MemberExpression' && !callee.computed) return callee.property;
  return callee.type === 'Identifier' ? callee : undefined;
}

function placeAt(file: SourceFile, offset: number, span: Span, unit?: Unit): Place {
  const { line, column } = file.positionOf(offset);
  return { line, column, span, unit };
}
