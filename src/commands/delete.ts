import { ANYTIME, type Command } from './command';
import { numbered, parseItems } from './shared/numbered';

export const deleteCommand: Command = {
  name: 'delete',
  aliases: ['del'],
  group: 'Breakpoints',
  usage: '[ID...]',
  summary: 'Delete breakpoints: without numbers, all of them.',
  example: 'delete 1 3',
  states: ANYTIME,
  isCode: (args) => /^[^\d\s].*[.[]/.test(args),
  async run(args, context) {
    if (args === '' && !(await context.confirm('Delete all breakpoints?'))) return;
    const ids = parseItems(args, numbered(context.session, 'breakpoint')).map(({ id }) => id);
    await context.session.remove('breakpoint', ids);
    for (const id of ids) context.say(`Deleted breakpoint ${id}`);
  },
};
