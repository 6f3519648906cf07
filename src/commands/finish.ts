import { again, type Command, STOPPED } from './command';
import { parseCount } from './shared/arguments';
import { requireRunningFrame } from './shared/frames';

export const finish: Command = {
  name: 'finish',
  aliases: ['fin'],
  group: 'Running',
  usage: '[N]',
  summary: 'Run until N frames have returned, and print the return value.',
  details:
    'It counts from the selected frame, and an async function returns to its awaiter. `finish 0` stops just before the return, and so does `finish` in a function whose value goes to skipped code. The value becomes `$return`.',
  example: 'finish',
  states: STOPPED,
  repeat: again,
  run(args, context) {
    requireRunningFrame(context, 'finish');
    return context.move({ kind: 'finish', count: parseCount(args, 0) });
  },
};
