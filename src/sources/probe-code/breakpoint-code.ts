// The code of a breakpoint, for V8 to evaluate or for the transform to compile in. Whatever the user typed enters it
// translated or as a JSON string.
import { UserError } from '../../support/errors';
import type { Names } from '../names/names';
import { translate, type Translation } from '../translate/translate';

const PROBES = '__tsbug__.probes';

/** A string is text. */
export type LogPiece = string | { code: string };

/** An expression, or the pieces of a message. */
export type LogCode = string | LogPiece[];

export interface BreakpointWork {
  id: number;
  condition?: string;
  /** What it prints by itself, with no pause. */
  log?: LogCode;
}

/** A function that runs the translation and returns its result, or that returns a generator function which does. */
export function thunkOf({ statements, result, yields }: Translation): string {
  if (yields) return `()=>function*(){${statements}\n;return(${result ?? 'undefined'})}`;
  return statements === ''
    ? `()=>(${result ?? 'undefined'})`
    : `()=>{${statements}\n;return(${result ?? 'undefined'})}`;
}

/** Undefined if the breakpoint always pauses. */
export function breakpointCode(
  { id, condition, log }: BreakpointWork,
  names: () => Names,
  promptNames: Iterable<string>,
  { path, line }: { path: string; line: number },
): string | undefined {
  if ((condition === undefined && log === undefined) || names().abortsOnEvaluation) return undefined;
  const options = { promptNames: new Set(promptNames) };
  const translated = (input: string): Translation => translate(input, names(), options);
  const reader = (code: string): string => thunkOf(translated(code));
  const logged = (what: LogCode): string =>
    typeof what === 'string'
      ? reader(what)
      : `[${what.map((piece) => (typeof piece === 'string' ? JSON.stringify(piece) : reader(piece.code))).join(',')}]`;
  try {
    const action =
      log === undefined ? `${PROBES}.hit(${id})` : `${PROBES}.log(${JSON.stringify(path)},${line},${logged(log)})`;
    const test = condition === undefined ? '' : `if(${expressionOf(translated(condition))})`;
    return `try{${test}${action}}catch(e){${PROBES}.failed(${id},e)}`;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // At a pause the debugger has more ways to a value, and can say why there is none.
    return `${PROBES}.unreadable(${id});`;
  }
}

function expressionOf(translation: Translation): string {
  return translation.statements === '' ? (translation.result ?? 'undefined') : `(${thunkOf(translation)})()`;
}
