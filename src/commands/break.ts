import { ANYTIME, type Command } from './command';
import { breakAt } from './shared/breakpoints';

export const breakCommand: Command = {
  name: 'break',
  aliases: ['b'],
  group: 'Breakpoints',
  usage: '[LOCATION] [if EXPR]',
  summary: 'Set a breakpoint, by default on the current line.',
  details:
    'In a file or function that has not loaded, it is pending, and binds before any of that code runs. A condition that throws stops, and shows the error.',
  example: 'break cart.ts:42 if total < 0',
  states: ANYTIME,
  takes: 'location',
  run: (args, context) => breakAt(args, context, 'lasting'),
};
