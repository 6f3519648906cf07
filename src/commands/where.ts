import { type Command, HALTED } from './command';
import { parseInteger } from './shared/arguments';
import { detailOf, shownRow, stopIdOf } from './shared/frames';

export const where: Command = {
  name: 'where',
  aliases: ['w', 'bt', 'backtrace'],
  group: 'Frames and source',
  usage: '[N] [full]',
  summary: 'Print the stack: all of it, or the innermost N frames.',
  details:
    'Async callers are included. Skipped frames are folded, and keep their numbers for `frame`. `full` adds the locals. Past 200 frames, values are left out.',
  example: 'where 5 full',
  states: HALTED,
  takes: ['full'],
  async run(args, context) {
    const words = args.toLowerCase().split(/\s+/);
    const count = words.filter((word) => word !== 'full').join(' ');
    const limit = count === '' ? undefined : parseInteger(count, 'The number of frames', 1);
    const request = { ...detailOf(context), withLocals: words.includes('full'), limit, selected: context.frame?.id };
    const rows = (await context.session.backtrace(stopIdOf(context), request)).map(shownRow);
    if (rows.length === 0) context.say('None of your code is on the stack.', []);
    else context.report({ kind: 'backtrace', rows });
  },
};
