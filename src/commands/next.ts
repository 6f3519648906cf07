import { again, type Command, STOPPED } from './command';
import { parseCount } from './shared/arguments';
import { requireRunningFrame } from './shared/frames';

export const next: Command = {
  name: 'next',
  aliases: ['n'],
  group: 'Running',
  usage: '[N]',
  summary: 'Run to the next line of the selected frame, over calls.',
  details:
    'It stays in the same call across `await`, `yield` and recursion. A loop that fits on one line counts as one line.',
  example: 'next 2',
  states: STOPPED,
  repeat: again,
  run(args, context) {
    if (context.frame) requireRunningFrame(context, 'next');
    return context.move({ kind: context.frame ? 'next' : 'step', count: parseCount(args) });
  },
};
