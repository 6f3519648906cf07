import { type Command, STARTED } from './command';
import { refuseArguments } from './shared/arguments';

export const quit: Command = {
  name: 'quit',
  aliases: ['q', 'exit'],
  group: 'Session',
  usage: '',
  summary: 'End the program and all that it started, and leave.',
  details: 'It asks first. From a program that tsbug attached to, it only detaches.',
  example: 'quit',
  states: STARTED,
  async run(args, context) {
    refuseArguments(args, 'quit');
    if (await context.confirm('Really quit?')) await context.quit();
  },
};
