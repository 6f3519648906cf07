import { type Command, HALTED } from './command';
import { refuseArguments } from './shared/arguments';

export const continueAlways: Command = {
  name: 'continue!',
  aliases: ['c!', 'cont!'],
  group: 'Running',
  usage: '',
  summary: 'Run on, and ignore every later stop.',
  details: 'Logpoints and tracing go on. Ctrl-C and `restart` bring the stops back.',
  example: 'continue!',
  states: HALTED,
  run(args, context) {
    refuseArguments(args, 'continue!');
    return context.move({ kind: 'continue' }, 'all');
  },
};
