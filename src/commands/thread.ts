import type { ThreadInfo } from '../session';
import { UserError } from '../support/errors';
import { type Command, type Context, HALTED } from './command';

const WORDS = ['list', 'current', 'switch'];

interface Row {
  id: number;
  current: boolean;
  pid: number;
  /** Node's `threadId`, which is 0 for a process's main thread. */
  threadId: number;
  label: string;
  state: 'stopped' | 'running';
  file?: string;
  line?: number;
}

export const thread: Command = {
  name: 'thread',
  aliases: ['th'],
  group: 'Session',
  usage: 'list | current | switch N',
  summary: 'List the workers and child processes, or give one the prompt.',
  details:
    'The others run on while one is stopped, and their stops wait their turn. `switch` stops a thread that is running. The stop that you leave comes back when that thread is continued.',
  example: 'thread switch 2',
  states: HALTED,
  takes: WORDS,
  async run(args, context) {
    const [typed = '', id, ...more] = args.split(/\s+/);
    const word = WORDS.find((each) => each.startsWith(typed.toLowerCase()));
    if (!word || more.length > 0 || (word === 'switch' ? !/^\d+$/.test(id ?? '') : id !== undefined))
      throw new UserError('thread takes "list", "current", or "switch" and a number.');
    if (word === 'switch') return context.show(await context.session.switchThread(Number(id)));
    const rows = context.session.threads().map((each) => rowOf(each, context));
    const shown = rows.filter(({ current }) => current || word === 'list');
    context.say(shown.map((row) => lineOf(row, context)).join('\n'), shown);
  },
};

function rowOf({ id, pid, threadId, label, isStopped, place }: ThreadInfo, { stop }: Context): Row {
  const state = isStopped ? 'stopped' : 'running';
  return { id, current: stop?.thread.id === id, pid, threadId, label, state, file: place?.path, line: place?.line };
}

function lineOf({ id, current, pid, threadId, label, state, file, line }: Row, context: Context): string {
  const kind = threadId === 0 ? `process ${pid}` : `worker in ${pid}`;
  const place = file === undefined ? '' : ` at ${context.shown(file)}:${line}`;
  return `${current ? '-->' : '   '} ${id}  ${label} (${kind}), ${state}${place}`;
}
