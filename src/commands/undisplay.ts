import { ANYTIME, type Command } from './command';
import { numbered, parseItems } from './shared/numbered';

export const undisplay: Command = {
  name: 'undisplay',
  aliases: ['undisp'],
  group: 'Values',
  usage: '[ID...]',
  summary: 'Remove displays: without numbers, all of them.',
  example: 'undisplay 1',
  states: ANYTIME,
  async run(args, context) {
    if (args === '' && !(await context.confirm('Clear all expressions?'))) return;
    await context.session.remove(
      'display',
      parseItems(args, numbered(context.session, 'display')).map(({ id }) => id),
    );
  },
};
