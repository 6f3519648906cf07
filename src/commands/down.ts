import { again, type Command, HALTED } from './command';
import { parseCount } from './shared/arguments';
import { moveFrames } from './shared/frames';

export const down: Command = {
  name: 'down',
  aliases: [],
  group: 'Frames and source',
  usage: '[N]',
  summary: 'Select a callee, N of your frames further in.',
  example: 'down',
  states: HALTED,
  repeat: again,
  run: (args, context) => moveFrames(context, -parseCount(args)),
};
