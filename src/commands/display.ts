import { ANYTIME, type Command } from './command';
import { parseExpression } from './shared/arguments';
import { displayValues } from './shared/evaluate';

export const display: Command = {
  name: 'display',
  aliases: ['disp'],
  group: 'Values',
  usage: '[EXPR]',
  summary: 'Print an expression at each stop. Alone, print all of them now.',
  details: 'While its names are out of scope, nothing follows the `=`.',
  example: 'display total',
  states: ANYTIME,
  takes: 'code',
  async run(args, context) {
    const added = args === '' ? undefined : context.session.addDisplay(parseExpression(args, 'The expression'));
    context.report({ kind: 'displays', displays: await displayValues(context, added?.id) });
  },
};
