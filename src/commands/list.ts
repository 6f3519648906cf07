import type { Location, Session } from '../session';
import type { SourceFile } from '../sources';
import { UserError } from '../support/errors';
import { type Command, type Context, STARTED } from './command';
import { parseInteger } from './shared/arguments';
import { withChoice } from './shared/choice';
import { fileOf, showCurrentLines, showWindow, windowAround } from './shared/listing';
import { parseLocationOrFile } from './shared/location';

export const list: Command = {
  name: 'list',
  aliases: ['l'],
  group: 'Frames and source',
  usage: '[-|=|N|[FILE:]A-B|LOCATION]',
  summary: 'List source: the next lines, the earlier ones (-), the current ones (=), or those named.',
  example: 'list 10-30',
  states: STARTED,
  takes: 'location',
  repeat: (line) => (line.endsWith('-') ? 'list -' : 'list'),
  async run(args, context) {
    const { listing, settings } = context;
    const [, file = '', from, to] = /^(.+:)?(\d+)\s*[-,]\s*(\d+)$/.exec(args) ?? [];
    if (from !== undefined && to !== undefined)
      return listRange(context, file, parseInteger(from, 'A line number', 1), Number(to));
    if (args === '=' || (args === '' && !listing)) {
      if (!(await showCurrentLines(context))) await listAround(context, '1');
    } else if (args === '-') {
      const file = listing?.file ?? (await fileAt(context, '1')).file;
      const last = (listing?.first ?? context.frame?.line ?? 1) - 1;
      if (last < 1) throw new UserError(`There are no earlier lines in ${context.shown(file.path)}.`);
      showWindow(context, file, { first: Math.max(1, last - settings.listsize + 1), last });
    } else if (args === '' && listing) {
      const { file, last } = listing;
      if (last >= file.lines.count)
        throw new UserError(
          `There are no more lines in ${context.shown(file.path)}. Use "list =" for the current ones.`,
        );
      showWindow(context, file, { first: last + 1, last: Math.min(file.lines.count, last + settings.listsize) });
    } else await listAround(context, args);
  },
};

/** A bare line number is in the file that was listed last. */
export async function fileAt(context: Context, text: string): Promise<{ file: SourceFile; line: number }> {
  const location = parseLocationOrFile(text);
  const inListed = location.kind === 'line' ? { file: location.file ?? context.listing?.file.path } : {};
  const locate = (at: Location): ReturnType<Session['locate']> =>
    context.session.locate({ at, frame: context.frame?.id });
  const found = await withChoice(context, { ...location, ...inListed }, locate);
  if (found) return { file: fileOf(found.source), line: found.line };
  throw new UserError(
    location.kind === 'function'
      ? `No loaded file has a function ${location.name}.`
      : `There is no file ${inListed.file ?? text}.`,
  );
}

async function listAround(context: Context, text: string): Promise<void> {
  const { file, line } = await fileAt(context, text);
  showWindow(context, file, windowAround(line, context.settings.listsize, file.lines.count));
}

/** `prefix` is a file's name and a colon, or empty. */
async function listRange(context: Context, prefix: string, first: number, last: number): Promise<void> {
  if (last < first) throw new UserError(`The range ${first}-${last} runs backwards.`);
  const { file } = await fileAt(context, `${prefix}${first}`);
  showWindow(context, file, { first, last: Math.min(last, file.lines.count) });
}
