import { ANYTIME, type Command } from './command';
import { parseInteger } from './shared/arguments';

export const history: Command = {
  name: 'history',
  aliases: ['hist'],
  group: 'Session',
  usage: '[N]',
  summary: 'Print the last N commands, or all that are kept.',
  example: 'history 10',
  states: ANYTIME,
  run(args, context) {
    const all = context.history();
    const from = args === '' ? 0 : Math.max(0, all.length - parseInteger(args, 'The count', 1));
    const entries = all.slice(from);
    if (entries.length === 0)
      return context.say('The history is empty. It holds what is typed at a terminal.', entries);
    context.say(entries.map((entry, index) => `${String(from + index + 1).padStart(5)}  ${entry}`).join('\n'), entries);
  },
};
