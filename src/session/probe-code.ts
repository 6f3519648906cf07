// The code that V8 evaluates at a probe. Whatever the user typed enters it translated or as a JSON string.
import type { LineStop } from '../sources/line-stops';
import type { Names } from '../sources/names/names';
import { translate, type Translation } from '../sources/names/translate';
import { UserError } from '../support/errors';
import { printable } from '../support/printable';
import { codeFor } from './agent-handle';
import type { Breakpoint, Plan } from './plan';

const LONGEST_TRACED_LINE = 200;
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

export function traceCode(plan: Plan, stop: LineStop, names: () => Names): string {
  const { path, line, rank, newFrom, file } = stop;
  const displays = plan
    .activeDisplays()
    .map(({ id, expression }) => `[${id},${quote(expression)},${displayCode(plan, expression, names())}]`);
  const whole = file.line(line);
  // In a minified file the line would be the program.
  const text =
    whole.length > LONGEST_TRACED_LINE
      ? `${whole.slice(stop.column - 1, stop.column - 1 + LONGEST_TRACED_LINE)}…`
      : whole;
  const trace = `${codeFor('probes.trace')}(${quote(printable(text.trim()))}${displays.length > 0 ? `,[${displays.join(',')}]` : ''})`;
  return `if(${codeFor('probes.arrives')}(${quote(path)},${line},${rank},${newFrom}))${trace};`;
}

function displayCode(plan: Plan, expression: string, names: Names): string {
  try {
    return thunkOf(
      translate(expression, names, {
        promptNames: new Set(plan.promptNames.keys()),
        // A local can only be uninitialised. An outer variable may be dropped, and must not pass for `undefined`.
        substitute: ({ level, access }) =>
          level === 'local' && 'code' in access && !access.isHidden
            ? `(${codeFor('agent.read')}(()=>${access.code}))`
            : undefined,
      }),
    );
  } catch (error) {
    if (error instanceof UserError) return '';
    throw error;
  }
}
