// The code by which a line hands its locals to the record, and what a replay needs to know of that.
import type { CallPlace } from '../../agent';
import { RECORD_LIMITS } from '../../protocol';
import {
  type CompiledScript,
  isFunction,
  type LineStop,
  type Names,
  type SourceFile,
  type Variable,
} from '../../sources';
import { remember } from '../../support/lazy';
import { callCode, raw } from '../v8/agent-handle';
import { fileNumber, isUninitialised, precedesSuper } from '../watch/observed-point';

export interface RecordedSite {
  stop: LineStop;
  names: Names;
  /** In the order of their values. */
  slots: (Variable | 'this')[];
}

const files = new Map<number, WeakRef<SourceFile>>();
const sites = new WeakMap<SourceFile, Map<number, RecordedSite>>();

export function recordCode(stop: LineStop, names: Names, place?: CallPlace): string {
  const locals = names.variables.filter((variable) => isRecorded(variable, stop)).slice(0, RECORD_LIMITS.variables);
  const slots: RecordedSite['slots'] = hasThis(stop, names) ? [...locals, 'this'] : locals;
  remember(files, fileNumber(stop.file), () => new WeakRef(stop.file));
  remember(sites, stop.file, () => new Map<number, RecordedSite>()).set(stop.offset, { stop, names, slots });
  // V8 compiles this at each hit, and one function is cheaper than one for each variable.
  const choices = slots.map((slot) => `!__tsbug_i--?${slot === 'this' ? names.thisCode : codeOf(slot)}:`);
  const read = `__tsbug_i=>${choices.join('')}0`;
  return `${callCode('observer.line', fileNumber(stop.file), stop.offset, slots.length, raw(read), place)};`;
}

/** The site that the record knows by these numbers, if it is in this script. */
export function recordedSite(code: CompiledScript, file: number, offset: number): RecordedSite | undefined {
  const source = files.get(file)?.deref();
  const isOwn = source !== undefined && code.paths.includes(source.path) && code.file(source.path) === source;
  return isOwn ? sites.get(source)?.get(offset) : undefined;
}

function isRecorded(variable: Variable, stop: LineStop): boolean {
  const { level, kind } = variable;
  return level === 'local' && kind !== 'import' && !isUninitialised(variable, stop) && codeOf(variable) !== undefined;
}

function codeOf({ access }: Variable): string | undefined {
  return 'code' in access && !access.isHidden ? access.code : undefined;
}

/** A plain function that never speaks of its receiver mostly has one by chance, such as a timer. */
function hasThis(stop: LineStop, names: Names): boolean {
  const { file, unit } = stop;
  const owner = unit.ancestors.findLast((node) => isFunction(node) && node.type !== 'ArrowFunctionExpression');
  const isMember = unit.ancestors.some(({ type }) => type === 'ClassBody');
  const isMeant = isMember || (owner !== undefined && file.text.slice(owner.start, owner.end).includes('this'));
  return isMeant && names.thisLost === undefined && !precedesSuper(stop);
}
