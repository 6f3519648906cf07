import { UserError } from '../support/errors';
import { ANYTIME, type Command } from './command';
import { removeWatchpoints, splitFile } from './shared/watchpoints';

export const untracevar: Command = {
  name: 'untracevar',
  aliases: ['untr'],
  group: 'Breakpoints',
  usage: 'NAME',
  summary: 'Stop reporting changes to a variable.',
  example: 'untracevar requestCount',
  states: ANYTIME,
  run(args, context) {
    if (args === '') throw new UserError('untracevar needs a name.');
    const name = splitFile(args).expression;
    const traced = context.session
      .watches()
      .filter(({ command, expression }) => command === 'tracevar' && expression === name);
    if (traced.length === 0) throw new UserError(`${name} is not being traced.`);
    return removeWatchpoints(traced, context);
  },
};
