import { namesVariableOf, watchLater, watchNow } from '../../session/watch/new-watch';
import { observationOf } from '../../session/watch/observation';
import { isOfFile } from '../../session/watch/observed-point';
import type { Watchpoint } from '../../session/model/watchpoint';
import { UserError } from '../../support/errors';
import { printable } from '../../support/printable';
import type { Context } from '../command';
import { parseExpression, parseWords } from './arguments';

// No expression starts so.
const FILE_FIRST = /^("(?:[^"\\]|\\[^])*"|'[^']*'|[^\s"'`?([{]+\.[cm]?[jt]sx?):\s*([^]*)$/i;

/** `[FILE:]EXPR`. */
export function splitFile(text: string): { name?: string; expression: string } {
  const [, name, expression = text] = FILE_FIRST.exec(text) ?? [];
  return { name: name && parseWords(name)[0], expression };
}

export function withFile(expression: string, path: string | undefined): string {
  return path === undefined ? expression : `"${path.replace(/["\\]/g, '\\$&')}":${expression}`;
}

export async function createWatchpoint(
  text: string,
  kind: Pick<Watchpoint, 'command' | 'stops'>,
  context: Context,
): Promise<void> {
  const { session } = context;
  const { plan, stop, frame } = session;
  if (stop?.replay) throw new UserError('Nothing can be watched in a replay. "step reset" returns to the present.');
  const { name, expression } = splitFile(text);
  const request = { ...kind, expression: parseExpression(expression, 'The expression') };
  const locator = context.locator();
  const path = name === undefined ? session.currentPath : await locator.findPath(name);
  const file = path === undefined ? undefined : await locator.file(path);
  if (name !== undefined && !file) throw new UserError(`There is no file ${name}.`);
  if (name !== undefined && file && !namesVariableOf(file, expression))
    throw new UserError(`${expression} names no variable at the top level of ${context.shown(file.path)}.`);
  const isLocal = kind.command === 'tracevar' && name === undefined && (await namesLocal(expression, context));
  if (isLocal) throw new UserError(`${expression} is a local here. Use "watch ${expression}".`);
  const watchpoint =
    stop?.pause && name === undefined
      ? await watchNow(plan, request, stop, frame)
      : watchLater(plan, request, path, file);
  await refreshObservers(context);
  const data = await watchpointData(watchpoint, context);
  const value = data.value === undefined ? ' (pending)' : ` = ${data.value}`;
  reportWithValues(`Created watchpoint ${data.id} on ${printable(expression)}${value}`, data, context);
}

export async function removeWatchpoints(watchpoints: Watchpoint[], context: Context): Promise<void> {
  for (const { id } of watchpoints) context.session.plan.watchpoints.remove(id);
  await refreshObservers(context);
  for (const { id } of watchpoints) context.say(`Deleted watchpoint ${id}`);
}

export async function listWatchpoints(context: Context): Promise<void> {
  const live = context.session.plan.watchpoints.all().filter(({ origin }) => !origin?.thread.connection.isClosed);
  const data = await Promise.all(live.map((watchpoint) => watchpointData(watchpoint, context)));
  const rows = data.map(({ id, expression, stops, file, function: owner, value }) => {
    const place = owner ?? (file && context.shown(file));
    const what = printable(`${expression}${place === undefined ? '' : ` in ${place}`}`);
    return `${String(id).padEnd(3)} ${stops ? 'y' : 'n'}    ${what}${value === undefined ? '' : ` = ${value}`}`;
  });
  reportWithValues(rows.length > 0 ? ['Num Stop What', ...rows].join('\n') : 'No watchpoints.', data, context);
}

/** Brings every thread up to date with the watches and the record. */
export async function refreshObservers({ session }: Context): Promise<void> {
  if (session.end) return;
  for (const { thread } of session.execution?.debuggees ?? []) observationOf(thread, session.plan).configure();
  await session.refresh();
}

/** The values may be in colour, which `say` would spell out. */
function reportWithValues(text: string, data: unknown, context: Context): void {
  context.report({ kind: 'value', text });
  context.say('', data);
}

async function namesLocal(name: string, { session: { frame } }: Context): Promise<boolean> {
  const [variable, file] = [(await frame?.names())?.find(name), await frame?.file()];
  return variable !== undefined && file !== undefined && !isOfFile(file, variable);
}

async function watchpointData(
  { id, expression, stops, path, origin }: Watchpoint,
  { session: { stop } }: Context,
): Promise<{ id: number; expression: string; stops: boolean; file?: string; function?: string; value?: string }> {
  // The value is today's.
  const value = stop && !stop.replay ? await stop.thread.agent.call('observer.watchedValue', id) : undefined;
  return { id, expression, stops, file: path, function: origin?.functionName, value };
}
