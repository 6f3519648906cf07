// Puts checkpoints where the debugger may want them. It arms only those that fit V8's own stops, and uses V8's
// breakpoints for the rest, so a checkpoint that is missing or misplaced costs time and nothing else.
import {
  breakpointCode,
  type BreakpointLocation,
  checkpointCode,
  CheckpointSpots,
  choicesFor,
  companionOf,
  type CompiledScript,
  fitsInto,
  functionOf,
  matchUnit,
  namesAt,
  type Node,
  type Place,
  type SourceFile,
  type Unit,
  unitsIn,
} from '../sources';
import { remember } from '../support/lazy';
import type { Insertion } from './insertion';
import { breakpointsIn, type Wishes } from './wishes';

export interface CompileInOptions {
  wishes: Wishes;
  nextKey: () => number;
}

/** `isScript` is for code that has a result, and that may run in a context with no agent. */
export function compileIn(
  script: CompiledScript,
  { wishes, nextKey }: CompileInOptions,
  isScript: boolean,
): Insertion[] {
  const { program } = script.syntax();
  const wanted = new Map<Node, { unit: Unit; parts: string[] }>();
  const want = (unit: Unit): string[] => remember(wanted, unit.node, () => ({ unit, parts: [] })).parts;
  if (wishes.tracesLines) for (const unit of unitsIn(program)) want(unit);
  for (const [breakpoint, path] of breakpointsIn(wishes, script.paths)) {
    for (const { unit, offset, line } of targetsOf(script, breakpoint.location, script.file(path))) {
      const names = (): ReturnType<typeof namesAt> => namesAt(script, offset, { isReturning: false });
      const code = breakpointCode(breakpoint, names, wishes.promptNames, { path, line });
      if (code !== undefined && fitsInto(code, unit)) want(unit).push(code);
    }
  }
  if (wanted.size === 0) return [];
  const spots = new CheckpointSpots(script.text, program, script.isMapped && process.sourceMapsEnabled);
  return [...wanted.values()].flatMap(({ unit, parts }) => {
    const spot = isScript && !functionOf(unit) ? undefined : spots.before(unit, parts.length > 0);
    if (!spot) return [];
    const code = spot.lead + checkpointCode({ key: nextKey(), unitStart: unit.span.start, parts }, spot, isScript);
    const opening = { offset: spot.offset, code };
    return spot.closesAt === undefined ? [opening] : [opening, { offset: spot.closesAt, code: ')', isClosing: true }];
  });
}

interface Target {
  unit: Unit;
  offset: number;
  line: number;
}

function targetsOf(script: CompiledScript, location: BreakpointLocation, file: SourceFile | undefined): Target[] {
  if (!file) return [];
  return choicesFor(location, file).flatMap((places) => {
    const place = places.find((candidate) => !candidate.unit || copiesOf(script, file, candidate).length > 0);
    if (!place) return [];
    return [place, companionOf(location, file, place)]
      .flatMap((each) => (each ? copiesOf(script, file, each) : []))
      .map((copy) => ({ ...copy, line: place.line }));
  });
}

/** The first generated unit for the place, in each function that has one. */
function copiesOf(script: CompiledScript, file: SourceFile, { span, unit }: Place): Omit<Target, 'line'>[] {
  const copies = new Map<Node | undefined, Omit<Target, 'line'>>();
  for (const { generated } of script.mappingsIn(file, span).sort((a, b) => a.generated - b.generated)) {
    const offset = script.codeFrom(generated);
    const match = matchUnit(script, offset);
    if (match && match.source.node === unit?.node)
      remember(copies, functionOf(match.generated), () => ({ unit: match.generated, offset }));
  }
  return [...copies.values()];
}
