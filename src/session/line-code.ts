// The code that V8 evaluates at each line. Whatever the user typed enters it translated or as a JSON string.
import type { LineStop } from '../sources/line-stops';
import type { Names } from '../sources/names/names';
import { translate } from '../sources/names/translate';
import { UserError } from '../support/errors';
import { printable } from '../support/printable';
import { codeFor } from './agent-handle';
import type { Plan } from './plan';
import { thunkOf } from './probe-code';

const LONGEST_TRACED_LINE = 200;
const quote = JSON.stringify;

export function lineCode(plan: Plan, stop: LineStop, names: () => Names): string {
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
