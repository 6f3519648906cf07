import { UserError } from '../support/errors';
import { ANYTIME, type Command } from './command';
import { splitWord } from './shared/arguments';
import { numbered, parseItem } from './shared/numbered';

export const on: Command = {
  name: 'on',
  aliases: [],
  group: 'Breakpoints',
  usage: 'ID [COMMAND]',
  summary: 'Run a command at each hit of a breakpoint.',
  details:
    'Each use adds one command, and `on ID` alone removes them all. The program stays stopped unless the last one is `continue`.',
  example: 'on 1 where 3',
  states: ANYTIME,
  run(args, context) {
    const [id, command] = splitWord(args);
    const breakpoint = parseItem(id, numbered(context.session, 'breakpoint'));
    if (breakpoint.log !== undefined)
      throw new UserError(
        `Logpoint ${breakpoint.id} never stops, so it cannot run commands. Use a breakpoint, and "on ID continue".`,
      );
    const commands = command === '' ? [] : [...breakpoint.commands, command];
    context.session.changeBreakpoint(breakpoint.id, { commands });
    context.say(`Breakpoint ${breakpoint.id} runs ${commands.join('; ') || 'no commands'}.`);
  },
};
