import { once } from 'node:events';
import { readSource } from '../sources';
import { UserError } from '../support/errors';
import { DEFAULT_EDITOR, startEditor } from '../support/platform/editor';
import { SLASH } from '../support/platform/paths';
import { type Command, type Context, STARTED } from './command';
import { fileAt } from './list';

export const edit: Command = {
  name: 'edit',
  aliases: ['ed'],
  group: 'Frames and source',
  usage: '[LOCATION]',
  summary: 'Open the current line, or LOCATION, in your editor.',
  details:
    'The editor is `$VISUAL` or `$EDITOR`. `reload` then puts what you saved into the running program, and `restart` runs it from the start.',
  example: 'edit cart.ts:42',
  states: STARTED,
  takes: 'location',
  repeat: () => 'reload',
  async run(args, context) {
    if (!context.isForPeople) throw new UserError('edit is for people. "info line" gives the place.');
    const { path, line } = await placeOf(args, context);
    const editor = process.env.VISUAL || process.env.EDITOR || DEFAULT_EDITOR;
    const before = readSource(path);
    context.releaseTerminal();
    const child = startEditor(editor, argumentsFor(editor, path, line));
    const [status] = (await once(child, 'exit')) as [number | null];
    if (status !== 0)
      throw new UserError(`The editor (${editor}) failed${status === null ? '' : ` with status ${status}`}.`);
    if (context.session.status().state === 'stopped' && readSource(path) !== before)
      context.say('Press Enter or type "reload" to put the edit into the running program.');
  },
};

function argumentsFor(editor: string, path: string, line: number): string[] {
  const is = (names: string): boolean =>
    new RegExp(String.raw`(^"?|${SLASH})(${names})(\.exe|\.cmd)?"?(\s|$)`, 'i').test(editor);
  if (is('code|codium|cursor')) return ['--goto', `${path}:${line}`];
  if (is(String.raw`notepad\+\+`)) return [`-n${line}`, path];
  if (is('notepad')) return [path];
  return is('subl|zed|hx') ? [`${path}:${line}`] : [`+${line}`, path];
}

async function placeOf(args: string, context: Context): Promise<{ path: string; line: number }> {
  if (args === '' && context.frame) return context.frame;
  const { file, line } = await fileAt(context, args || '1');
  return { path: file.path, line };
}
