import type { Reloaded } from '../session';
import { UserError } from '../support/errors';
import { type Command, type Context, HALTED } from './command';
import { parsePath } from './shared/arguments';
import { withChoice } from './shared/choice';
import { keepSelection } from './shared/evaluate';
import { autolist } from './shared/listing';
import { describeProblem } from './shared/problems';

export const reload: Command = {
  name: 'reload',
  aliases: [],
  group: 'Running',
  usage: '[FILE]',
  summary: 'Put your edits to functions into the running program, which keeps its state.',
  details:
    'Without FILE it takes every loaded file that has been edited. If you are stopped in an edited synchronous function, its call starts again. An edit to another function that is running goes in when that call has ended.',
  example: 'reload cart.ts',
  states: HALTED,
  takes: 'location',
  yieldsToVariable: true,
  isCode: (args) => /^[([`]/.test(args),
  async run(args, context) {
    const { session, frame } = context;
    const at = { kind: 'line', file: args === '' ? undefined : parsePath(args), line: 1 } as const;
    const { files, stop } = await withChoice(context, at, ({ file }) => session.reload({ file, frame: frame?.id }));
    if (files.length === 0)
      return context.say(
        `Nothing to reload: no ${args === '' ? 'loaded file has been edited' : `edit to ${args}`}.`,
        [],
      );
    const done = files.filter(({ problem }) => !problem);
    const data = files.map(({ path: file, functions, waitsFor, problem }) => ({
      file,
      functions,
      isReloaded: !problem && !waitsFor,
    }));
    if (done.length > 0) context.say(done.map((file) => describeReload(file, context)).join('\n'), data);
    if (stop) {
      const isElsewhere = stop.frame?.line !== frame?.line || done.some(({ path }) => path === frame?.path);
      await keepSelection(context, stop);
      if (isElsewhere && !frame?.isTopLevel) await (context.isForPeople ? autolist(context) : context.show(stop));
    }
    const failed = files.filter(({ problem }) => problem);
    if (failed.length > 0) throw new UserError(failed.map((file) => describeReload(file, context)).join('\n'));
  },
};

export function describeReload(file: Reloaded, context: Pick<Context, 'shown'>): string {
  const { functions, problem, waitsFor, isRestarted, stranded = [], otherThreads = [] } = file;
  const path = context.shown(file.path);
  if (problem) return describeProblem(problem, (each) => context.shown(each));
  if (waitsFor) {
    const [running, others] = [waitsFor.join(', '), functions.filter((name) => !waitsFor.includes(name))];
    const rest = others.length > 0 ? ` The edit to ${others.join(', ')} waits with it.` : '';
    return `${path} is not reloaded yet: a call of ${running} is under way, and keeps the old code. It is reloaded as soon as that has ended.${rest}`;
  }
  return [
    `Reloaded ${path}: ${functions.length > 0 ? `${functions.join(', ')} changed` : 'no function changed'}.`,
    isRestarted && 'The stopped call has started again with the new code. Its side effects so far stay.',
    stranded.length > 0 &&
      `But closures of or inside ${stranded.join(', ')} that were made before keep the old code, and pass over breakpoints. "restart" replaces them.`,
    otherThreads.length > 0 && `Thread ${otherThreads.join(', ')} keeps the old code: reload at a stop there, too.`,
  ]
    .filter(Boolean)
    .join('\n');
}
