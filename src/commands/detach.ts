import { type Command, HALTED } from './command';

export const detach: Command = {
  name: 'detach',
  aliases: [],
  group: 'Session',
  usage: '',
  summary: 'Let the program run on without the debugger.',
  example: 'detach',
  states: HALTED,
  run(_args, context) {
    context.session.plan.ignoresStops = true;
    return context.move({ kind: 'continue' });
  },
};
