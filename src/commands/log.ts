import { checkSyntax } from '../sources';
import { UserError } from '../support/errors';
import { ANYTIME, type Command } from './command';
import { parseExpression } from './shared/arguments';
import { createBreakpoint } from './shared/breakpoints';
import { splitLocation } from './shared/location';

export const log: Command = {
  name: 'log',
  aliases: [],
  group: 'Breakpoints',
  usage: 'LOCATION EXPR [if EXPR]',
  summary: 'Print a value each time a line runs, without stopping.',
  details:
    'It prints `FILE:LINE: VALUE` before the line runs. A logpoint is numbered, listed, disabled and deleted as a breakpoint is.',
  example: 'log cart.ts:42 item.price if item.price > 100',
  states: ANYTIME,
  takes: 'location',
  async run(args, context) {
    if (args === '') throw new UserError('log needs a location and an expression.');
    const { location, rest } = splitLocation(args);
    const [expression, condition] = splitCondition(rest);
    await createBreakpoint(context, location, {
      lifetime: 'lasting',
      log: parseExpression(expression, 'The expression to log'),
      condition: condition === undefined ? undefined : parseExpression(condition, 'The condition'),
    });
  },
};

/** The condition starts at the first `if` that follows complete code, and so is in no string or block. */
function splitCondition(text: string): [string, string?] {
  for (const { index, 0: word } of text.matchAll(/\sif\b\s*/gi)) {
    try {
      checkSyntax(text.slice(0, index));
      return [text.slice(0, index).trim(), text.slice(index + word.length)];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  return [text];
}
