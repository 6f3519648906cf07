import { type Command, HALTED } from './command';
import { printValue } from './shared/evaluate';

export const p: Command = {
  name: 'p',
  aliases: ['eval'],
  group: 'Values',
  usage: 'EXPR',
  summary: 'Evaluate TypeScript in the selected frame, and print the result.',
  details:
    'A line that is no command does the same. In an async function, `await` waits for the promise. Where it cannot wait, the outcome is printed at a later stop.',
  example: 'p cart.items[0]',
  states: HALTED,
  takes: 'code',
  run: (args, context) => printValue(args, 'normal', context),
};
