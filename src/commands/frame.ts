import { UserError } from '../support/errors';
import { again, type Command, HALTED } from './command';
import { parseInteger } from './shared/arguments';
import { selectFrame, stackOf } from './shared/frames';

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
    const { frames, selected } = await stackOf(context);
    if (args === '' && selected < 0) throw new UserError('None of your code is on the stack.');
    const index = args === '' ? selected : parseInteger(args, 'The frame', -frames.length);
    const own = frames.flatMap(({ isUsers }, number) => (isUsers ? [number] : []));
    return selectFrame(context, frames, index >= 0 ? index : (own.at(index) ?? 0));
  },
};
