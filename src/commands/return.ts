import { type Command, STOPPED } from './command';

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
    await context.session.overrideReturn({ frame: context.frame?.id, code: args || 'undefined' });
    await context.move({ kind: 'continue' });
  },
};
