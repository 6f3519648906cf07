import { ANYTIME, type Command } from './command';
import { breakAt } from './shared/breakpoints';

export const tbreak: Command = {
  name: 'tbreak',
  aliases: [],
  group: 'Breakpoints',
  usage: '[LOCATION] [if EXPR]',
  summary: 'Set a breakpoint that goes once it has stopped.',
  example: 'tbreak Cart#total',
  states: ANYTIME,
  takes: 'location',
  run: (args, context) => breakAt(args, context, 'once'),
};
