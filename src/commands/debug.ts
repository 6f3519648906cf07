import { UserError } from '../support/errors';
import { type Command, STOPPED } from './command';
import { requireMovable } from './shared/frames';

export const debug: Command = {
  name: 'debug',
  aliases: [],
  group: 'Running',
  usage: 'EXPR',
  summary: 'Step into an expression, at a prompt of its own.',
  details:
    'Breakpoints work inside it. When it ends, by `continue` or by a step, its value is printed and you are back at the stop that you came from. It covers an async function up to its first `await`.',
  example: 'debug costOf(item)',
  states: STOPPED,
  takes: 'code',
  yieldsToVariable: true,
  isCode: (args) => /^[-+<([`/]/.test(args),
  run(args, context) {
    if (args === '') throw new UserError('debug needs an expression, as in "debug total(cart)".');
    requireMovable(context, 'debug');
    return context.move({ kind: 'debug', code: args });
  },
};
