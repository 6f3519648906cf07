import { parseExpression } from './shared/arguments';
import { ANYTIME, type Command } from './command';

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
    const { session } = context;
    const added =
      args === ''
        ? undefined
        : [session.plan.displays.add({ expression: parseExpression(args, 'The expression'), isEnabled: true })];
    context.report({ kind: 'displays', displays: await session.displayValues(added) });
  },
};
