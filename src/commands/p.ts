import { type Command, HALTED } from './command';
import { printValue } from './shared/evaluate';

export const p: Command = {
  name: 'p',
  aliases: ['eval'],
  group: 'Values',
  usage: 'EXPR',
  summary: 'Evaluate TypeScript in the selected frame, and print the result.',
  details:
    "A line that is no command does the same. `await` gives a settled promise's value; a pending one is printed at a later stop.",
  example: 'p cart.items[0]',
  states: HALTED,
  takes: 'code',
  run: (args, context) => printValue(args, 'normal', context),
};
