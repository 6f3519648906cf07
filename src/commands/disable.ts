import { ANYTIME, type Command } from './command';
import { toggle, TOGGLED } from './shared/toggle';

export const disable: Command = {
  name: 'disable',
  aliases: ['dis'],
  group: 'Breakpoints',
  usage: '[breakpoints|display] [ID...]',
  summary: 'Turn breakpoints or displays off, and keep them.',
  example: 'disable display 1',
  states: ANYTIME,
  takes: TOGGLED,
  run: (args, context) => toggle(args, context, false),
};
