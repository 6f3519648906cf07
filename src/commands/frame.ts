import { UserError } from '../support/errors';
import { again, type Command, type Context, HALTED } from './command';
import { parseInteger } from './shared/arguments';
import { withChoice } from './shared/choice';
import { selectFrame, stackOf } from './shared/frames';

export const frame: Command = {
  name: 'frame',
  aliases: ['f'],
  group: 'Frames and source',
  usage: '[N|FILE]',
  summary: 'Select frame N of `where`, or show the selected one.',
  details:
    'A negative N counts your frames from the outermost. FILE selects the top level of a file that has run, so that you can read its variables.',
  example: 'frame 0',
  states: HALTED,
  takes: 'signed',
  isCode: (args) => /^[([`]/.test(args),
  repeat: again,
  async run(args, context) {
    if (/^[^-+\d]|^\d+[^\d\s]/.test(args)) return selectTopLevel(args, context);
    if (args === '' && context.frame?.isTopLevel) return selectTopLevel(context.frame.path, context);
    const { frames, selected } = await stackOf(context);
    if (args === '' && selected < 0) throw new UserError('None of your code is on the stack.');
    const index = args === '' ? selected : parseInteger(args, 'The frame', -frames.length);
    const own = frames.flatMap(({ isUsers }, number) => (isUsers ? [number] : []));
    return selectFrame(context, frames, index >= 0 ? index : (own.at(index) ?? 0));
  },
};

async function selectTopLevel(name: string, context: Context): Promise<void> {
  const frame = await withChoice(context, { kind: 'line', file: name, line: 1 }, ({ file = name }) =>
    context.session.topLevel({ file, frame: context.frame?.id }),
  );
  context.frame = frame;
  context.listing = undefined;
  context.say(`The top level of ${context.shown(frame.path)}`, { file: frame.path });
}
