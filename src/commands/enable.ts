import { ANYTIME, type Command } from './command';
import { toggle, TOGGLED } from './shared/toggle';

export const enable: Command = {
  name: 'enable',
  aliases: ['en'],
  group: 'Breakpoints',
  usage: '[breakpoints|display] [ID...]',
  summary: 'Turn breakpoints or displays back on: without numbers, all.',
  example: 'enable breakpoints 2',
  states: ANYTIME,
  takes: TOGGLED,
  run: (args, context) => toggle(args, context, true),
};
