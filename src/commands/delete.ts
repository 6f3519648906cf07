import { parseItems } from './shared/arguments';
import { listedBreakpoints } from './shared/breakpoints';
import { ANYTIME, type Command } from './command';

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
    const { breakpoints } = context.session.plan;
    if (args === '' && !(await context.confirm('Delete all breakpoints?'))) return;
    for (const { id } of args === '' ? listedBreakpoints(context) : parseItems(args, breakpoints)) {
      breakpoints.remove(id);
      context.say(`Deleted breakpoint ${id}`);
    }
  },
};
