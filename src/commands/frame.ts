import { UserError } from '../support/errors';
import { parseInteger } from './shared/arguments';
import { again, type Command, HALTED } from './command';
import { selectFrame } from './shared/frames';

export const frame: Command = {
  name: 'frame',
  aliases: ['f'],
  group: 'Frames and source',
  usage: '[N]',
  summary: 'Select frame N of `where`, or show the selected one.',
  details: 'A negative N counts your frames from the outermost.',
  example: 'frame 0',
  states: HALTED,
  takes: 'signed',
  isCode: (args) => /^[([`]/.test(args),
  repeat: again,
  async run(args, context) {
    const { session } = context;
    const frames = await session.stopped().frames();
    if (args === '' && !session.frame) throw new UserError('None of your code is on the stack.');
    const index =
      args === ''
        ? frames.findIndex((frame) => frame === session.frame)
        : parseInteger(args, 'The frame', -frames.length);
    if (index >= 0) return selectFrame(context, index);
    const own: number[] = [];
    for (const [number, frame] of frames.entries()) if (await frame.isUsers(session.plan.skip)) own.push(number);
    return selectFrame(context, own.at(index) ?? 0);
  },
};
