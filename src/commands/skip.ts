import { again, type Command, STOPPED } from './command';
import { refuseArguments } from './shared/arguments';

export const skip: Command = {
  name: 'skip',
  aliases: ['sk'],
  group: 'Running',
  usage: '',
  summary: 'Run until a stop somewhere else.',
  details: 'It gets you out of a breakpoint in a loop, without deleting it.',
  example: 'skip',
  states: STOPPED,
  repeat: again,
  run(args, context) {
    refuseArguments(args, 'skip');
    return context.move({ kind: 'continue' }, 'line');
  },
};
