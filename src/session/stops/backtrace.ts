import { isAbsolute } from 'node:path';
import { isDependency, packageOf, type Names, unwrittenFunctionName, type Variable } from '../../sources';
import { isMachinery } from '../../support/machinery';
import { withSlashes } from '../../support/platform/paths';
import type { Evaluation } from '../evaluate/evaluation';
import type { Result } from '../evaluate/result';
import type { SkipRules } from '../model/skip-rules';
import type { Frame } from '../v8/frame';

export interface NamedResult {
  name: string;
  /** Absent for a parameter that an inner variable hides. */
  result?: Result;
}

export interface FrameRow {
  index: number;
  isSelected: boolean;
  function: string;
  file: string;
  line: number;
  column: number;
  /** Absent where they are not asked for, or are gone. */
  arguments?: NamedResult[];
  locals?: NamedResult[];
}

/** A frame, a run of skipped ones, or a word on the frames that follow. */
export type BacktraceRow = FrameRow | { folded: number; from: number; in: string[] } | { heading: string };

export interface Detail {
  withArguments: boolean;
  withLocals: boolean;
}

interface BacktraceOptions extends Detail {
  selected?: Frame;
  limit?: number;
  skip: SkipRules;
  evaluationIn: (frame: Frame) => Evaluation;
}

// V8 walks the stack from its top for each frame that it evaluates in.
const FRAMES_WITH_VALUES = 200;

export async function backtrace(frames: Frame[], options: BacktraceOptions): Promise<BacktraceRow[]> {
  const rows: (BacktraceRow | Promise<BacktraceRow>)[] = [];
  let skipped: Frame[] = [];
  let heading: string | undefined;
  let shown = 0;
  const fold = (isBetween = false): void => {
    const places = [...new Set(skipped.flatMap(({ position }) => placeName(position.path) ?? []))];
    const [first] = skipped;
    // Node's loader, its timers and a compiler's wrappers tell the user nothing, unless they explain a gap in the numbers.
    if (first && (places.length > 0 || isBetween))
      rows.push({ folded: skipped.length, from: frames.indexOf(first), in: places });
    skipped = [];
  };
  for (const [index, frame] of frames.entries()) {
    if (shown >= (options.limit ?? Infinity)) break;
    heading = frame.heading ?? heading;
    // WebAssembly has no source to step in, but is the program's own if the user's code has called it.
    const isShown = isWebAssembly(frame)
      ? await isCalledByUser(frames, index, options.skip)
      : await frame.isUsers(options.skip);
    if (frame !== options.selected && !isShown) {
      skipped.push(frame);
      continue;
    }
    // What comes before the heading is of another task. One that has no frame of the user's gets no heading.
    const start = skipped.findLastIndex((each) => each.heading !== undefined);
    const ofThisTask = frame.heading === undefined && start >= 0 ? skipped.splice(start) : [];
    fold(true);
    if (heading !== undefined) rows.push({ heading });
    [heading, skipped] = [undefined, ofThisTask];
    fold(true);
    rows.push(
      frameRow(
        frame,
        index,
        shown < FRAMES_WITH_VALUES ? options : { ...options, withArguments: false, withLocals: false },
      ),
    );
    shown++;
  }
  const nextTask = skipped.findIndex((frame) => frame.heading !== undefined);
  if (nextTask >= 0) skipped.length = nextTask;
  fold();
  return Promise.all(rows.map((row) => Promise.resolve(row)));
}

/** Up to `limit` from the frame `from` on, and those before it. A package's script is not fetched for this. */
export async function framesWithFiles(
  frames: Frame[],
  { skip, limit, from }: { skip: SkipRules; limit: number; from?: Frame },
): Promise<{ frame: Frame; function: string; isUsers: boolean; heading?: string }[]> {
  const rows = [];
  const first = from ? frames.indexOf(from) : 0;
  let [heading, counted]: [string | undefined, number] = [undefined, 0];
  for (const [index, frame] of frames.entries()) {
    if (counted >= limit) break;
    heading = frame.heading ?? heading;
    const isUsers = frame === from || (await frame.isUsers(skip));
    if (!isUsers && !isSkippedFile(frame, skip)) continue;
    const name = isUsers ? await functionNameOf(frame) : frame.call.functionName || '<anonymous>';
    rows.push({ frame, function: name, isUsers, heading });
    heading = undefined;
    if (index >= first) counted++;
  }
  return rows;
}

/** A frame with no origin in a file that is not skipped is one of a compiler's wrappers. */
function isSkippedFile({ position: { path } }: Frame, skip: SkipRules): boolean {
  return isAbsolute(path) && !isMachinery(path) && skip.isSkipped(path);
}

async function isCalledByUser(frames: Frame[], index: number, skip: SkipRules): Promise<boolean> {
  let below = index + 1;
  while (frames[below] && isWebAssembly(frames[below] as Frame)) below++;
  return (await frames[below]?.isUsers(skip)) ?? true;
}

export async function frameRow(frame: Frame, index: number, options: BacktraceOptions): Promise<FrameRow> {
  const names = await frame.names();
  const { path: file, line, column } = frame.position;
  const row: FrameRow = {
    index,
    isSelected: frame === options.selected,
    function: await functionNameOf(frame),
    file,
    line,
    column,
  };
  if (!frame.hasValues || isWebAssembly(frame)) return row;
  const locals = asDeclared(names.variables.filter(({ level }) => level === 'local'));
  const evaluation = options.evaluationIn(frame);
  if (options.withArguments && hiddenNameOf(frame, names) !== undefined) row.arguments = [];
  else if (options.withArguments && names.functionName !== undefined) {
    const visible = locals.filter(({ kind }) => kind === 'parameter').map(({ name }) => name);
    const values = await valuesOf(evaluation, visible, 'brief');
    const valueOf = (name: string): NamedResult => values[visible.indexOf(name)] ?? { name };
    row.arguments = (names.parameters ?? visible).map(valueOf);
  }
  if (options.withLocals)
    row.locals = await valuesOf(
      evaluation,
      locals.map(({ name }) => name),
      'glance',
    );
  return row;
}

/** Locals before outer variables, and each in the order of the source. */
export function asDeclared(variables: Variable[]): Variable[] {
  const depth = ({ level }: Variable): number => ['local', 'outer', 'module'].indexOf(level);
  return [...variables].sort((a, b) => depth(a) - depth(b) || a.declaredAt - b.declaredAt);
}

export async function functionNameOf(frame: Frame): Promise<string> {
  if (isWebAssembly(frame) || !(await frame.load())) return frame.call.functionName || '<anonymous>';
  const names = await frame.names();
  const name = hiddenNameOf(frame, names) ?? names.functionName;
  return name === undefined ? '<top level>' : name || '<anonymous>';
}

function hiddenNameOf({ at, call }: Frame, { functionName }: Names): string | undefined {
  return at && unwrittenFunctionName(at, call.functionName, functionName);
}

function isWebAssembly({ script }: Frame): boolean {
  return script?.url.startsWith('wasm:') === true;
}

export async function valuesOf(
  evaluation: Evaluation,
  names: string[],
  view: 'brief' | 'glance',
): Promise<NamedResult[]> {
  const results = await evaluation.all(names, view);
  return names.map((name, index) => ({ name, result: results[index] }));
}

function placeName(path: string): string | undefined {
  if (isMachinery(path) || !isAbsolute(path)) return undefined;
  return isDependency(path) ? withSlashes(packageOf(path)).replace(/^.*\/node_modules\//, '') : undefined;
}
