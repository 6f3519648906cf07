// The code that V8 evaluates at each line. Whatever the user typed enters it translated or as a JSON string.
import type { CallPlace } from '../../agent';
import { OBSERVER_HIT } from '../../protocol';
import { type LineStop, type Names, thunkOf, translate } from '../../sources';
import { UserError } from '../../support/errors';
import { printable } from '../../support/printable';
import type { Plan } from '../model/plan';
import { recordCode } from '../record/record-code';
import { callCode, raw } from '../v8/agent-handle';
import { watchCode } from '../watch/watch-code';

const LONGEST_TRACED_LINE = 200;
const quote = JSON.stringify;

export function lineCode(plan: Plan, stop: LineStop, names: () => Names, place?: CallPlace): string {
  const { path, line, rank, newFrom } = stop;
  const atNewLine =
    (plan.preferences.lineTrace ? traceCode(plan, stop, names) : '') +
    (plan.isRecordingNow() ? recordCode(stop, names(), place) : '');
  const arrives = callCode('probes.arrives', path, line, rank, newFrom);
  // V8 passes over a `debugger` statement whose conditions are all false.
  const pause = stop.unit.node.type === 'DebuggerStatement' ? `${callCode('probes.hit', OBSERVER_HIT)};` : '';
  return watchCode(plan, stop, names) + (atNewLine === '' ? '' : `if(${arrives}){${atNewLine}}`) + pause;
}

function traceCode(plan: Plan, stop: LineStop, names: () => Names): string {
  const { line, file } = stop;
  const displays = plan
    .activeDisplays()
    .map(({ id, expression }) => `[${id},${quote(expression)},${displayCode(plan, expression, names())}]`);
  const whole = file.line(line);
  // In a minified file the line would be the program.
  const text =
    whole.length > LONGEST_TRACED_LINE
      ? `${whole.slice(stop.column - 1, stop.column - 1 + LONGEST_TRACED_LINE)}…`
      : whole;
  return `${callCode('probes.trace', printable(text.trim()), displays.length > 0 ? raw(`[${displays.join(',')}]`) : undefined)};`;
}

function displayCode(plan: Plan, expression: string, names: Names): string {
  try {
    return thunkOf(
      translate(expression, names, {
        promptNames: plan.promptVariables.names(),
        // A local can only be uninitialised. An outer variable may be dropped, and must not pass for `undefined`.
        substitute: ({ level, access }) =>
          level === 'local' && 'code' in access && !access.isHidden
            ? `(${callCode('agent.read', raw(`()=>${access.code}`))})`
            : undefined,
      }),
    );
  } catch (error) {
    if (error instanceof UserError) return '';
    throw error;
  }
}
