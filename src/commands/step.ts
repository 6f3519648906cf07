import { parseCount } from './shared/arguments';
import { again, type Command, STOPPED } from './command';

export const step: Command = {
  name: 'step',
  aliases: ['s'],
  group: 'Running',
  usage: '[N]',
  summary: 'Run to the next line, into calls.',
  details:
    'It passes through skipped code to your callbacks. At an `await` it stays in the same call, and at a `yield` it goes to the consumer.',
  example: 'step 3',
  states: STOPPED,
  repeat: again,
  run: (args, context) => context.move({ kind: 'step', count: parseCount(args) }),
};
