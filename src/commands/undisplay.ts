import { parseItems } from './shared/arguments';
import { ANYTIME, type Command } from './command';

export const undisplay: Command = {
  name: 'undisplay',
  aliases: ['undisp'],
  group: 'Values',
  usage: '[ID...]',
  summary: 'Remove displays: without numbers, all of them.',
  example: 'undisplay 1',
  states: ANYTIME,
  async run(args, context) {
    const { displays } = context.session.plan;
    if (args === '' && !(await context.confirm('Clear all expressions?'))) return;
    for (const { id } of args === '' ? displays.all() : parseItems(args, displays)) displays.remove(id);
  },
};
