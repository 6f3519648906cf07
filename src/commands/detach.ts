import { type Command, HALTED } from './command';
import { refuseArguments } from './shared/arguments';

export const detach: Command = {
  name: 'detach',
  aliases: [],
  group: 'Session',
  usage: '',
  summary: 'Let the program run on without the debugger.',
  details:
    'No breakpoint stays behind, and an inspector that tsbug opened is closed. If tsbug started the program, it waits for it, and exits with its status.',
  example: 'detach',
  states: HALTED,
  async run(args, context) {
    refuseArguments(args, 'detach');
    context.releaseTerminal();
    await context.session.detach();
    await context.awaitEvent();
  },
};
