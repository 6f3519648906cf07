import type { Variable } from '../sources/names/names';
import { isDependency } from '../sources/paths';
import { isMachinery } from '../support/machinery';
import { describeResult, type Evaluation } from './evaluation';
import type { Frame } from './frame';
import { packageOf, type SkipRules } from './skip-rules';

export interface NamedValue {
  name: string;
  value: string;
}

export interface FrameRow {
  index: number;
  isSelected: boolean;
  function: string;
  file: string;
  line: number;
  column: number;
  /** Absent where they are not asked for, or are gone. */
  arguments?: NamedValue[];
  locals?: NamedValue[];
}

/** A frame, a run of skipped ones, or a word on the frames that follow. */
export type BacktraceRow = FrameRow | { folded: number; in: string[] } | { heading: string };

export interface BacktraceOptions {
  selected?: Frame;
  limit?: number;
  withArguments: boolean;
  withLocals: boolean;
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
  const fold = (): void => {
    const places = [...new Set(skipped.flatMap(({ position }) => placeName(position.path) ?? []))];
    // Node's loader, its timers and a compiler's wrappers tell the user nothing.
    if (places.length > 0) rows.push({ folded: skipped.length, in: places });
    skipped = [];
  };
  for (const [index, frame] of frames.entries()) {
    if (shown >= (options.limit ?? Infinity)) break;
    if (frame.heading !== undefined && heading === undefined) fold();
    // A task that has no frame of the user's tells nothing.
    if (frame.heading !== undefined) skipped = [];
    heading = frame.heading ?? heading;
    if (frame !== options.selected && !(await frame.isUsers(options.skip))) {
      skipped.push(frame);
      continue;
    }
    if (heading !== undefined) rows.push({ heading });
    heading = undefined;
    fold();
    rows.push(
      frameRow(
        frame,
        index,
        shown < FRAMES_WITH_VALUES ? options : { ...options, withArguments: false, withLocals: false },
      ),
    );
    shown++;
  }
  if (heading === undefined) fold();
  return Promise.all(rows.map((row) => Promise.resolve(row)));
}

export async function frameRow(frame: Frame, index: number, options: BacktraceOptions): Promise<FrameRow> {
  const { variables, functionName } = await frame.names();
  const { path: file, line, column } = frame.position;
  const row: FrameRow = {
    index,
    isSelected: frame === options.selected,
    function: await functionNameOf(frame),
    file,
    line,
    column,
  };
  if (!frame.hasValues) return row;
  const locals = asDeclared(variables.filter(({ level }) => level === 'local'));
  const evaluation = options.evaluationIn(frame);
  const parameters = locals.filter(({ kind }) => kind === 'parameter').map(({ name }) => name);
  if (options.withArguments && functionName !== undefined)
    row.arguments = await valuesOf(evaluation, parameters, 'brief');
  if (options.withLocals)
    row.locals = await valuesOf(
      evaluation,
      locals.map(({ name }) => name),
      'line',
    );
  return row;
}

/** Locals before outer variables, and each in the order of the source. */
export function asDeclared(variables: Variable[]): Variable[] {
  const depth = ({ level }: Variable): number => ['local', 'outer', 'module'].indexOf(level);
  return [...variables].sort((a, b) => depth(a) - depth(b) || a.declaredAt - b.declaredAt);
}

export async function functionNameOf(frame: Frame): Promise<string> {
  const name = (await frame.load()) ? (await frame.names()).functionName : frame.call.functionName;
  return name === undefined ? '<top level>' : name || '<anonymous>';
}

export async function valuesOf(evaluation: Evaluation, names: string[], view: 'brief' | 'line'): Promise<NamedValue[]> {
  const results = await evaluation.all(names, view);
  return results.map((result, index) => {
    const name = names[index] as string;
    const text = describeResult(result).replace(`${name} has no value here: `, '');
    return { name, value: result.kind === 'value' ? text : view === 'brief' ? '?' : `<${text}>` };
  });
}

function placeName(path: string): string | undefined {
  if (isMachinery(path) || !path.startsWith('/')) return undefined;
  return isDependency(path) ? packageOf(path).replace(/^.*\/node_modules\//, '') : undefined;
}
