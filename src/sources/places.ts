// Where a breakpoint can go, as far as the source alone can tell.
import { remember } from '../support/lazy';
import { lastAtOrBefore, type Span } from './lines';
import { rankOf } from './line-stops';
import type { SourceFile } from './source-file';
import { isFunction, type Node } from './syntax';
import { asUnit, initialiserOf, ownerOf, type Unit, walkWithAncestors } from './units';

export interface Place {
  line: number;
  column: number;
  span: Span;
  /** Without one, the place is a call inside a statement that starts elsewhere. */
  unit?: Unit;
}

const placesByFile = new WeakMap<SourceFile, Place[]>();

/** By line. Within a line, units come first, in the order in which they run. */
export function placesOf(file: SourceFile): Place[] {
  return remember(placesByFile, file, () => {
    const places: Place[] = [];
    walkWithAncestors(file.syntax().program, (node, ancestors) => {
      const unit = asUnit(node, ancestors);
      if (unit && hasCode(unit)) places.push({ ...lineAndColumn(file, unit.start), span: unit.span, unit });
      const callee = calleeName(node);
      if (callee) places.push({ ...lineAndColumn(file, callee.start), span: callee });
    });
    const order = ({ unit, span }: Place): number => (unit ? rankOf(unit) : file.text.length + span.start);
    return places.sort((a, b) => a.line - b.line || order(a) - order(b));
  });
}

/** The places from a position on. Imports are left out, as they have code in some module systems only. */
export function* placesFrom(file: SourceFile, line: number, column?: number): Generator<Place> {
  const places = placesOf(file);
  for (let index = lastAtOrBefore(places, line - 1, (place) => place.line) + 1; index < places.length; index++) {
    const place = places[index] as Place;
    if (place.unit?.node.type === 'ImportDeclaration') continue;
    if (column === undefined || place.line > line) yield place;
    else if (place === placeAtColumn(places, line, column)) yield place;
  }
}

/** The place that starts at the column or nearest after it, or else the last one before it. */
function placeAtColumn(places: Place[], line: number, column: number): Place | undefined {
  const onLine = places.filter((place) => place.line === line).sort((a, b) => a.column - b.column);
  return onLine.find((place) => place.column >= column) ?? onLine.findLast(({ unit }) => unit) ?? onLine.at(-1);
}

/** In `const f = () => body` on one line, a breakpoint is meant for the body as much as for the declaration. */
export function bodyOnSameLine(file: SourceFile, { unit, line }: Place): Place | undefined {
  const value = unit && (unit.node.type === 'PropertyDefinition' ? unit.node.value : initialiserOf(unit));
  if (!value || !isFunction(value)) return undefined;
  return placesOf(file).find((place) => place.line === line && place.unit && ownerOf(place.unit) === value);
}

export function topLevelPlaces(file: SourceFile): Place[] {
  return placesOf(file).filter(({ unit }) => unit && !ownerOf(unit) && unit.node.type !== 'PropertyDefinition');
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

function lineAndColumn(file: SourceFile, offset: number): { line: number; column: number } {
  const { line, column } = file.positionOf(offset);
  return { line, column };
}
