import { statSync } from 'node:fs';
import type { Breakpoint } from '../session/model/plan';
import { placesOf } from '../sources/locations/places';
import { UserError } from '../support/errors';
import { parseItems, parseWord, splitWord } from './shared/arguments';
import { breakpointData, listedBreakpoints, placeOf } from './shared/breakpoints';
import { listWatchpoints } from './shared/watchpoints';
import { listCatchpoints } from './catch';
import { ANYTIME, type Command, type Context } from './command';
import { fileAt } from './list';

const TOPICS = {
  breakpoints,
  catch: listCatchpoints,
  display,
  file,
  line,
  program,
  watch: listWatchpoints,
} satisfies Record<string, (context: Context, rest: string) => unknown>;
const NAMES = Object.keys(TOPICS) as (keyof typeof TOPICS)[];

export const info: Command = {
  name: 'info',
  aliases: ['i'],
  group: 'Session',
  usage: 'breakpoints [ID...]|catch|display|file [FILE]|line|program|watch',
  summary: 'Show what is set, or where the program is.',
  example: 'info breakpoints',
  states: ANYTIME,
  takes: NAMES,
  run(args, context) {
    const [word, rest] = splitWord(args);
    return TOPICS[parseWord(word.replace(/^(display|watch)(s|es|points)$/i, '$1'), NAMES, 'info')](context, rest);
  },
};

function breakpoints(context: Context, ids: string): void {
  const listed = ids === '' ? listedBreakpoints(context) : parseItems(ids, context.session.plan.breakpoints);
  const rows = listed.flatMap((breakpoint) => describe(breakpoint, context));
  context.say(
    listed.length === 0 ? 'No breakpoints.' : ['Num Enb What', ...rows].join('\n'),
    listed.map((item) => breakpointData(item, context)),
  );
}

function describe(breakpoint: Breakpoint, context: Context): string[] {
  const { id, isEnabled, location, place, log, condition, lifetime, hitCount, ignoreCount, commands } = breakpoint;
  const what = [
    `at ${placeOf(breakpoint, context)}`,
    place && location.kind === 'function' && `in ${location.name}`,
    log !== undefined && `log ${log}`,
    condition !== undefined && `if ${condition}`,
    lifetime === 'once' && '(once)',
    context.session.isPending(breakpoint) && '(pending)',
  ];
  const notes = [
    hitCount > 0 && log === undefined && `breakpoint already hit ${hitCount} ${hitCount === 1 ? 'time' : 'times'}`,
    ignoreCount > 0 && `ignores the next ${ignoreCount} ${ignoreCount === 1 ? 'hit' : 'hits'}`,
    ...commands.map((command) => `runs ${command}`),
  ];
  return [
    `${String(id).padEnd(3)} ${isEnabled ? 'y' : 'n'}   ${what.filter(Boolean).join(' ')}`,
    ...notes.flatMap((note) => (note ? [`        ${note}`] : [])),
  ];
}

function display(context: Context): void {
  const all = context.session.plan.displays.all();
  const rows = all.map(
    ({ id, isEnabled, expression }) => `${String(id).padEnd(3)} ${isEnabled ? 'y' : 'n'}   ${expression}`,
  );
  const data = all.map(({ id, isEnabled, expression }) => ({ id, enabled: isEnabled, expression }));
  context.say(all.length === 0 ? 'No displays.' : ['Num Enb Expression', ...rows].join('\n'), data);
}

async function file(context: Context, name: string): Promise<void> {
  const { file } = await fileAt(context, name || '1');
  const lines = [
    ...new Set(
      placesOf(file).flatMap(({ line, unit }) => (unit && unit.node.type !== 'ImportDeclaration' ? [line] : [])),
    ),
  ];
  const modified = statSync(file.path, { throwIfNoEntry: false })?.mtime.toISOString();
  const rows = [
    `File ${context.shown(file.path)} (${file.lines.count} lines)`,
    `Lines with code: ${lines.slice(0, 200).join(' ')}${lines.length > 200 ? ' …' : ''}`,
    ...(modified === undefined ? [] : [`Modified: ${modified}`]),
  ];
  context.say(rows.join('\n'), { file: file.path, lines: file.lines.count, codeLines: lines, modified });
}

function line(context: Context): void {
  const position = context.session.frame?.position;
  if (!position) throw new UserError('There is no current line.');
  const { path, line, column } = position;
  context.say(`Line ${line} of "${context.shown(path)}"`, { file: path, line, column });
}

function program(context: Context): void {
  const { state, stop, end, launcher } = context.session;
  const pid = stop?.thread.identity?.pid;
  const status = stop
    ? `Process ${pid} is stopped (${stop.reason}).`
    : end
      ? `The program has ended with status ${end.status}.`
      : 'The program has not started.';
  const command = launcher.describe();
  context.say(command === undefined ? status : `Program: ${command}\n${status}`, {
    command,
    state,
    pid,
    reason: stop?.reason,
    status: end?.status,
  });
}
