import { ANYTIME, type Command } from './command';
import { numbered, parseItems } from './shared/numbered';
import { removeWatchpoints } from './shared/watchpoints';

export const unwatch: Command = {
  name: 'unwatch',
  aliases: [],
  group: 'Breakpoints',
  usage: '[ID...]',
  summary: 'Remove watchpoints: without numbers, all of them.',
  example: 'unwatch 1',
  states: ANYTIME,
  async run(args, context) {
    const chosen = parseItems(args, numbered(context.session, 'watchpoint'));
    if (chosen.length === 0) context.say('No watchpoints.');
    else await removeWatchpoints(chosen, context);
  },
};
