import { type Command, STARTED } from './command';
import { parseWords } from './shared/arguments';

export const restart: Command = {
  name: 'restart',
  aliases: [],
  group: 'Running',
  usage: '[ARGS]',
  summary: 'Run the program again, with your edits.',
  details:
    "Breakpoints, displays and settings stay. ARGS replace the program's arguments; quotes group them, and nothing is expanded.",
  example: 'restart --port 8080',
  states: STARTED,
  takes: 'signed',
  run: (args, context) => context.restart(args === '' ? undefined : parseWords(args)),
};
