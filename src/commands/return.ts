import { overrideReturn } from '../session/stops/override-return';
import { UserError } from '../support/errors';
import { type Command, STOPPED } from './command';
import { evaluate } from './shared/evaluate';

export const returnCommand: Command = {
  name: 'return',
  aliases: [],
  group: 'Running',
  usage: 'EXPR',
  summary: 'Return this value instead, and go on.',
  details: 'It works inside `breakpoint()`, and after `finish 0`.',
  example: "return 'cached'",
  states: STOPPED,
  takes: 'code',
  async run(args, context) {
    const apply = overrideReturn(context.session.stopped());
    const result = await evaluate(args || 'undefined', 'truth', context, true);
    if (result.kind === 'pending') throw new UserError('The promise is pending, so there is no value to return.');
    await apply();
    await context.move({ kind: 'continue' });
  },
};
