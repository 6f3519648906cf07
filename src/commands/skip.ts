import { refuseArguments } from './shared/arguments';
import { again, type Command, STOPPED } from './command';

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
    const { plan, stop } = context.session;
    plan.ignoredLine = stop?.frame?.position;
    return context.move({ kind: 'continue' });
  },
};
