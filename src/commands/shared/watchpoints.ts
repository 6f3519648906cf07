import { type Location, SessionError, type WatchInfo } from '../../session';
import { quoting } from '../../support/platform/quoting';
import { printable } from '../../support/printable';
import type { Context } from '../command';
import { parseExpression, parseWords } from './arguments';
import { withChoice } from './choice';

// No expression starts so.
const FILE_FIRST = /^("(?:[^"\\]|\\[^])*"|'[^']*'|[^\s"'`?([{]+\.[cm]?[jt]sx?):\s*([^]*)$/i;

/** `[FILE:]EXPR`. */
export function splitFile(text: string): { name?: string; expression: string } {
  const [, name, expression = text] = FILE_FIRST.exec(text) ?? [];
  return { name: name && parseWords(name)[0], expression };
}

export function withFile(expression: string, path: string | undefined): string {
  return path === undefined ? expression : `${quoting.inQuotes(path)}:${expression}`;
}

export async function createWatchpoint(
  text: string,
  kind: Pick<WatchInfo, 'command' | 'stops'>,
  context: Context,
): Promise<void> {
  if (context.stop?.replay ?? context.stop?.origin) throw new SessionError({ code: 'watch-in-replay' });
  const { name, expression } = splitFile(text);
  const request = { ...kind, expression: parseExpression(expression, 'The expression'), frame: context.frame?.id };
  const set = ({ file }: Location): Promise<WatchInfo> => context.session.setWatch({ ...request, file });
  const data = await watchpointData(await withChoice(context, { kind: 'line', file: name, line: 1 }, set), context);
  const value = data.value === undefined ? ' (pending)' : ` = ${data.value}`;
  reportWithValues(`Created watchpoint ${data.id} on ${printable(expression)}${value}`, data, context);
}

export async function removeWatchpoints(watchpoints: WatchInfo[], context: Context): Promise<void> {
  await context.session.remove(
    'watchpoint',
    watchpoints.map(({ id }) => id),
  );
  for (const { id } of watchpoints) context.say(`Deleted watchpoint ${id}`);
}

export async function listWatchpoints(context: Context): Promise<void> {
  const live = context.session.watches().filter(({ hasThreadEnded }) => !hasThreadEnded);
  const data = await Promise.all(live.map((watchpoint) => watchpointData(watchpoint, context)));
  const rows = data.map(({ id, expression, stops, file, function: owner, value }) => {
    const place = owner ?? (file && context.shown(file));
    const what = printable(`${expression}${place === undefined ? '' : ` in ${place}`}`);
    return `${String(id).padEnd(3)} ${stops ? 'y' : 'n'}    ${what}${value === undefined ? '' : ` = ${value}`}`;
  });
  reportWithValues(rows.length > 0 ? ['Num Stop What', ...rows].join('\n') : 'No watchpoints.', data, context);
}

/** The values may be in colour, which `say` would spell out. */
function reportWithValues(text: string, data: unknown, context: Context): void {
  context.report({ kind: 'value', text });
  context.say('', data);
}

async function watchpointData(
  { id, expression, stops, path, functionName }: WatchInfo,
  { session }: Context,
): Promise<{ id: number; expression: string; stops: boolean; file?: string; function?: string; value?: string }> {
  return { id, expression, stops, file: path, function: functionName, value: await session.watchedValue(id) };
}
