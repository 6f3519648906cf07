import { again, type Command, HALTED } from './command';
import { parseCount } from './shared/arguments';
import { moveFrames } from './shared/frames';

export const up: Command = {
  name: 'up',
  aliases: [],
  group: 'Frames and source',
  usage: '[N]',
  summary: 'Select a caller, N of your frames further out.',
  example: 'up 2',
  states: HALTED,
  repeat: again,
  run: (args, context) => moveFrames(context, parseCount(args)),
};
