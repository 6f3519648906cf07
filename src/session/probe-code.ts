// The code that V8 evaluates at a breakpoint. Whatever the user typed enters it translated or as a JSON string.
import type { Names } from '../sources/names/names';
import { translate, type Translation } from '../sources/names/translate';
import { UserError } from '../support/errors';
import { codeFor } from './agent-handle';
import type { Breakpoint, Plan } from './plan';

const quote = JSON.stringify;

/** A function that runs the translation and returns its result. */
export function thunkOf({ statements, result }: Translation): string {
  return statements === ''
    ? `()=>(${result ?? 'undefined'})`
    : `()=>{${statements}\n;return(${result ?? 'undefined'})}`;
}

/** Undefined if the breakpoint always pauses. */
export function breakpointCode(
  plan: Plan,
  breakpoint: Breakpoint,
  names: () => Names,
  path: string,
  line: number,
): string | undefined {
  const { id, condition, log, ignoreCount } = breakpoint;
  // Hits are counted down in the debugger.
  const logsByItself = log !== undefined && ignoreCount === 0;
  if ((condition === undefined && !logsByItself) || names().abortsOnEvaluation) return undefined;
  const translated = (input: string): Translation =>
    translate(input, names(), { promptNames: new Set(plan.promptNames.keys()) });
  try {
    const action = logsByItself
      ? `${codeFor('probes.log')}(${quote(path)},${line},${thunkOf(translated(log))})`
      : `${codeFor('probes.hit')}(${id})`;
    const test = condition === undefined ? '' : `if(${expressionOf(translated(condition))})`;
    return `try{${test}${action}}catch(e){${codeFor('probes.failed')}(${id},e)}`;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // At a pause the debugger has more ways to a value, and can say why there is none.
    return `${codeFor('probes.failed')}(${id},new ReferenceError());`;
  }
}

function expressionOf(translation: Translation): string {
  return translation.statements === '' ? (translation.result ?? 'undefined') : `(${thunkOf(translation)})()`;
}
