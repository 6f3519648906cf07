import { UserError } from '../support/errors';
import { type Command, HALTED } from './command';
import { refuseArguments } from './shared/arguments';

export const repl: Command = {
  name: 'repl',
  aliases: ['irb', 'pry'],
  group: 'Values',
  usage: '',
  summary: 'Open a prompt for code alone, in the selected frame.',
  details: 'No word is a command there. Ctrl-D or `.exit` leaves it.',
  example: 'repl',
  states: HALTED,
  run(args, context) {
    refuseArguments(args, 'repl');
    if (!context.isForPeople) throw new UserError('repl is for people. Send code with "p".');
    return context.readCode();
  },
};
