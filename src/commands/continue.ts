import { UserError } from '../support/errors';
import { type Command, HALTED } from './command';
import { createBreakpoint } from './shared/breakpoints';
import { parseLocation } from './shared/location';

export const continueCommand: Command = {
  name: 'continue',
  aliases: ['c', 'cont'],
  group: 'Running',
  usage: '[LOCATION]',
  summary: 'Run on, or to LOCATION once.',
  details: 'After a crash it lets the program end, and after a failure it runs to the next one.',
  example: 'continue 12',
  states: HALTED,
  takes: 'location',
  repeat: () => 'continue',
  async run(args, context) {
    if (args !== '' && context.stop?.crash)
      throw new UserError('The program has crashed, and can only run to its end.');
    if (args !== '') await createBreakpoint(context, parseLocation(args), { lifetime: 'hidden' });
    await context.move({ kind: 'continue' });
  },
};
