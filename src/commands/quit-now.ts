import { type Command, STARTED } from './command';
import { refuseArguments } from './shared/arguments';

export const quitNow: Command = {
  name: 'quit!',
  aliases: ['q!', 'exit!'],
  group: 'Session',
  usage: '',
  summary: 'As `quit`, without asking.',
  example: 'quit!',
  states: STARTED,
  run(args, context) {
    refuseArguments(args, 'quit!');
    return context.quit();
  },
};
