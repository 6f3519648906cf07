// Puts checkpoints where the debugger may want them. It arms only those that fit V8's own stops, and uses V8's
// breakpoints for the rest, so a checkpoint that is missing or misplaced costs time and nothing else.
import type * as Oxc from 'oxc-parser';
import {
  asUnit,
  breakpointCode,
  type BreakpointLocation,
  checkpointCode,
  type CheckpointSpots,
  choicesFor,
  companionOf,
  type CompiledScript,
  FILE_READER,
  fileReaderCode,
  fitsInto,
  functionOf,
  isAwait,
  isLoop,
  localsAt,
  matchUnit,
  type Names,
  namesAt,
  type Node,
  ownAncestors,
  ownCodeHas,
  pathTo,
  type Place,
  type Scope,
  scopesOf,
  type SourceFile,
  type Unit,
  walkWithAncestors,
} from '../sources';
import { remember } from '../support/lazy';
import { isCompilers, isDirective, moduleWrapperOf, wrappedBlock } from './compilers-code';
import { type Insertion, insertionAt } from './insertion';
import { type Format, WRAPPER_NAMES } from './keep-variables';
import { type Block, placeStatement } from './slots';
import { breakpointsIn, type Wishes } from './wishes';

// Beyond this, a file is mostly a bundle or a table, which checkpoints that may never be used would be slow to load.
const LARGEST_ON_STANDBY = 100_000;

export interface CompileInOptions {
  wishes: Wishes;
  /** Whether it is compiled through `node:vm`, where its top level has a result. */
  isScript: boolean;
  isMapped: boolean;
  format?: Format;
  /** Whether closures are made to see all outer variables. */
  keepsVariables: boolean;
  /** Reads the source map, which only a breakpoint needs. */
  script: () => CompiledScript;
}

export function compileIn(
  text: string,
  program: Oxc.Program,
  spots: CheckpointSpots,
  options: CompileInOptions,
): Insertion[] {
  const { wishes, isScript, isMapped, keepsVariables } = options;
  const wanted = new Map<Node, { unit: Unit; parts: string[] }>();
  const want = (unit: Unit): string[] => remember(wanted, unit.node, () => ({ unit, parts: [] })).parts;
  const isSmall = (program.body.at(-1)?.end ?? 0) <= LARGEST_ON_STANDBY;
  // Any other script may be meant for a context of its own, whose functions would show the added code in their text.
  const isStandbyFree = isSmall && (!isScript || moduleWrapperOf(program) !== undefined);
  if (wishes.lines === 'needed' || (wishes.lines === 'standby' && isStandbyFree))
    repeatedUnits(program, isMapped).forEach(want);
  const script = wishes.breakpoints.size > 0 ? options.script() : undefined;
  if (script) for (const { unit, code } of breakpointParts(script, wishes)) want(unit).push(code);
  const block = fileBlockOf(program, isScript);
  const once = block && wishes.lines === 'needed' ? topLevelUnits(program, block) : [];
  once.forEach(want);
  const onceNodes = new Set(once.map(({ node }) => node));
  if (wanted.size === 0) return [];
  const { top } = scopesOf(program);
  const file = !block || block === program ? top : top.innermostAt(block.end - 1);
  // Otherwise it would be the first closure to use the variables, and make them slower.
  const reader = block && keepsVariables && file.hasClosure ? readerIn(text, block, file, options.format) : undefined;
  const handing = { isNeeded: wishes.lines === 'needed', keepsVariables, file };
  const checkpoints = [...wanted.values()].flatMap(({ unit, parts }) => {
    if (isScript && !functionOf(unit)) return [];
    const isOnce = unit.ancestors.at(-1) === program && parts.length === 0 && onceNodes.has(unit.node);
    const spot = isOnce ? spots.inListBefore(unit.node, program) : spots.before(unit, parts.length > 0);
    if (!spot) return [];
    const seesReader = reader && (block === program || unit.ancestors.includes(block as Node));
    const locals = [...localsAt(program, unit, handing), ...(seesReader ? [FILE_READER] : [])];
    return insertionAt(spot, checkpointCode({ unitStart: unit.span.start, locals, parts }, spot));
  });
  return reader ? [...checkpoints, reader] : checkpoints;
}

/** Where the file's own variables are declared. Those of a plain script are globals. */
function fileBlockOf(program: Oxc.Program, isScript: boolean): Block | undefined {
  if (!isScript) return wrappedBlock(program) ?? program;
  const body = moduleWrapperOf(program)?.body;
  if (body?.type !== 'BlockStatement') return undefined;
  const last = body.body.at(-1);
  return last?.type === 'BlockStatement' ? last : body;
}

function readerIn(text: string, block: Block, file: Scope, format: Format | undefined): Insertion | undefined {
  const declared = file.chain().flatMap(({ bindings }) => [...bindings.keys()]);
  const names = new Set([...declared, ...(format === 'commonjs' ? WRAPPER_NAMES : [])]);
  return placeStatement(
    text,
    block,
    fileReaderCode([...names].filter((name) => !/^(yield|await|arguments)$/.test(name))),
  );
}

/** Leaves out a compiler's own code, and what runs once in the function that it puts around a file. */
function repeatedUnits(program: Oxc.Program, isMapped: boolean): Unit[] {
  const topLevel = wrappedBlock(program) ?? moduleWrapperOf(program)?.body;
  const units: Unit[] = [];
  walkWithAncestors(program, (node, ancestors) => {
    if (isMapped && isCompilers(node, ancestors)) return false;
    const unit = asUnit(node, ancestors);
    const around = unit ? ownAncestors(unit) : [];
    const runsOnce = topLevel !== undefined && around[0] === topLevel && !around.some(isLoop);
    if (unit && !runsOnce) units.push(unit);
    return true;
  });
  return units;
}

/** They run once. But for a condition there V8 parses the whole file again, and a test file has many of them. */
function topLevelUnits(program: Oxc.Program, block: Block): Unit[] {
  // Node prints the line of a top-level `await` that never ends, with whatever is on it.
  if (block === program && ownCodeHas(program, isAwait)) return [];
  const ancestors = block === program ? [program] : pathTo(program, block.end - 1);
  const statements: Node[] = ancestors.at(-1) === block ? block.body : [];
  return statements.flatMap((node) =>
    /^(ExpressionStatement|VariableDeclaration)$/.test(node.type) && !isDirective(node)
      ? (asUnit(node, ancestors) ?? [])
      : [],
  );
}

function breakpointParts(script: CompiledScript, wishes: Wishes): { unit: Unit; code: string }[] {
  return breakpointsIn(wishes, script.paths).flatMap(([breakpoint, path]) =>
    targetsOf(script, breakpoint.location, script.file(path)).flatMap(({ unit, offset, line }) => {
      const names = (): Names => namesAt(script, offset, { isReturning: false });
      const code = breakpointCode(breakpoint, names, wishes.promptNames, { path, line });
      return code !== undefined && fitsInto(code, unit) ? [{ unit, code }] : [];
    }),
  );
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
