import { again, type Command, HALTED } from './command';
import { refuseArguments } from './shared/arguments';
import { requireMovable } from './shared/frames';

export const skip: Command = {
  name: 'skip',
  aliases: ['sk'],
  group: 'Running',
  usage: '',
  summary: 'Run until a stop somewhere else.',
  details: 'It gets you out of a breakpoint in a loop, without deleting it. At a failure, it silences all later ones with that class of error on that line.',
  example: 'skip',
  states: HALTED,
  repeat: again,
  run(args, context) {
    refuseArguments(args, 'skip');
    if (context.stop?.crash) requireMovable(context, 'skip');
    return context.move({ kind: 'continue' }, 'line');
  },
};
