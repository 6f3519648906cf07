import { type Command, HALTED } from './command';

export const thread: Command = {
  name: 'thread',
  aliases: ['th'],
  group: 'Session',
  usage: 'list',
  summary: 'List the workers and child processes.',
  example: 'thread list',
  states: HALTED,
  run(_args, context) {
    const rows = (context.session.execution?.debuggees ?? []).map(({ id, thread }) => `${id} ${thread.link.label}`);
    context.say(rows.join('\n'));
  },
};
