import { UserError } from '../support/errors';
import { type Command, STOPPED } from './command';
import { parseInteger } from './shared/arguments';
import { requireRunningFrame } from './shared/frames';

export const until: Command = {
  name: 'until',
  aliases: ['u'],
  group: 'Running',
  usage: '[LINE]',
  summary: 'Run to LINE, or to any later line of the selected frame.',
  details: 'On the last line of a loop, it finishes the loop. It also stops if the frame returns first.',
  example: 'until 20',
  states: STOPPED,
  repeat: () => 'until',
  async run(args, context) {
    requireRunningFrame(context, 'until');
    const current = context.frame?.line ?? 0;
    const line = args === '' ? current + 1 : parseInteger(args, 'The line', 1);
    if (line <= current)
      throw new UserError(
        `until needs a line after the current one, ${current}. Use continue ${line} to come round to it.`,
      );
    // This refuses a line past the end.
    if (args !== '') await context.session.locate({ at: { kind: 'line', line }, frame: context.frame?.id });
    return context.move({ kind: 'until', line });
  },
};
