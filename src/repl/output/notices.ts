// What the user is told of things that happen while no command is waiting for them.
import { type Context, describeProblem, describeReload } from '../../commands';
import type { Notice } from '../../session';

/** `--json` has no place for text outside a command's result, so there most of these are warnings. */
export function announceNotice(notice: Notice, context: Context): void {
  const { isForPeople } = context;
  const tell = (text: string, forPeople = text): void => (isForPeople ? context.say(forPeople) : context.warn(text));
  if (notice.kind === 'warning') context.warn(describeProblem(notice.problem));
  else if (notice.kind === 'hint') {
    const text = describeProblem(notice.problem, (path) => context.shown(path));
    tell(text, `(${text})`);
  } else if (notice.kind === 'reloaded') {
    const text = describeReload(notice.file, context);
    if (notice.file.problem) context.warn(text);
    else tell(text);
  } else if (notice.kind === 'bound' && notice.hasMoved && isForPeople)
    context.say(`Breakpoint ${notice.id} is now at ${context.shown(notice.path)}:${notice.line}`);
}
