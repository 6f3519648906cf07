import { ANYTIME, type Command } from './command';
import { createWatchpoint, listWatchpoints } from './shared/watchpoints';

export const watch: Command = {
  name: 'watch',
  aliases: [],
  group: 'Breakpoints',
  usage: '[[FILE:]EXPR]',
  summary: 'Stop after the line that changes a variable, a property or any expression.',
  details:
    'Objects compare by identity: `watch cart` sees a new cart, and `watch cart.total` a new total. A watch on a local ends with its call. With FILE, the names are those at the top level of that file. Alone, it lists the watchpoints.',
  example: 'watch cart.total',
  states: ANYTIME,
  takes: 'code',
  run: (args, context) =>
    args === '' ? listWatchpoints(context) : createWatchpoint(args, { command: 'watch', stops: true }, context),
};
