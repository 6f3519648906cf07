import { UserError } from '../support/errors';
import { ANYTIME, type Command } from './command';
import { createWatchpoint, splitFile } from './shared/watchpoints';

export const tracevar: Command = {
  name: 'tracevar',
  aliases: ['tr'],
  group: 'Breakpoints',
  usage: '[FILE:]NAME [stop|nostop]',
  summary: 'Report each change to a global, or to a variable at the top level of a file.',
  details:
    'It stops only with `stop`. The global need not exist yet. It is a watchpoint, so objects compare by identity.',
  example: 'tracevar requestCount',
  states: ANYTIME,
  run(args, context) {
    const [, subject = args, mode = ''] = /^([^]*\S)\s+((?:no)?stop)$/i.exec(args) ?? [];
    if (!/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(splitFile(subject).expression))
      throw new UserError('tracevar takes a name, and then stop or nostop. For an expression, use watch.');
    return createWatchpoint(subject, { command: 'tracevar', stops: mode.toLowerCase() === 'stop' }, context);
  },
};
