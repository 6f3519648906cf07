import { type Command, STOPPED } from './command';
import { refuseArguments } from './shared/arguments';
import { requireMovable } from './shared/frames';

export const redo: Command = {
  name: 'redo',
  aliases: [],
  group: 'Running',
  usage: '',
  summary: 'Run the selected frame again from its first line, with the arguments that it was called with.',
  details: 'What the call has done so far is not undone. V8 cannot do this for an async function or a generator.',
  example: 'redo',
  states: STOPPED,
  yieldsToVariable: true,
  run(args, context) {
    refuseArguments(args, 'redo');
    requireMovable(context, 'redo');
    return context.move({ kind: 'redo' });
  },
};
