import { UserError } from '../support/errors';
import { ANYTIME, type Command } from './command';
import { parsePath } from './shared/arguments';

export const source: Command = {
  name: 'source',
  aliases: ['so'],
  group: 'Session',
  usage: 'FILE',
  summary: 'Run the commands in a file.',
  details: 'A bad line is reported with its number, and the rest still runs.',
  example: 'source breakpoints.byebug',
  states: ANYTIME,
  takes: 'file',
  run(args, context) {
    if (args === '') throw new UserError('source needs a file.');
    return context.runFile(parsePath(args));
  },
};
