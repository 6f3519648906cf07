import { UserError } from '../support/errors';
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
    const isOnlyWatch = (id: number): boolean =>
      context.session.watches().some((each) => each.id === id) &&
      !context.session.breakpoints().some((each) => each.id === id);
    if (isOnlyWatch(Number(args)))
      throw new UserError(`There is no breakpoint ${args}. For the watchpoint, use "unwatch ${args}".`);
    const ids = parseItems(args, numbered(context.session, 'breakpoint')).map(({ id }) => id);
    await context.session.remove('breakpoint', ids);
    for (const id of ids) context.say(`Deleted breakpoint ${id}`);
  },
};
