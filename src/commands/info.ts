import type { BreakpointInfo } from '../session';
import { UserError } from '../support/errors';
import { statusOf } from '../support/files/file-status';
import { listCatchpoints } from './catch';
import { ANYTIME, type Command, type Context } from './command';
import { fileAt } from './list';
import { parseWord, splitWord } from './shared/arguments';
import { breakpointData, placeOf } from './shared/breakpoints';
import { numbered, parseItems } from './shared/numbered';
import { listWatchpoints } from './shared/watchpoints';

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
  const listed = parseItems(ids, numbered(context.session, 'breakpoint'));
  const rows = listed.flatMap((breakpoint) => describe(breakpoint, context));
  context.say(
    listed.length === 0 ? 'No breakpoints.' : ['Num Enb What', ...rows].join('\n'),
    listed.map(breakpointData),
  );
}

function describe(breakpoint: BreakpointInfo, context: Context): string[] {
  const { id, isEnabled, location, place, log, condition, lifetime, hitCount, ignoreCount, commands } = breakpoint;
  const what = [
    `at ${placeOf(breakpoint, context)}`,
    place && location.kind === 'function' && `in ${location.name}`,
    log !== undefined && `log ${log}`,
    condition !== undefined && `if ${condition}`,
    lifetime === 'once' && '(once)',
    breakpoint.isPending && '(pending)',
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
  const all = context.session.displays();
  const rows = all.map(
    ({ id, isEnabled, expression }) => `${String(id).padEnd(3)} ${isEnabled ? 'y' : 'n'}   ${expression}`,
  );
  const data = all.map(({ id, isEnabled, expression }) => ({ id, enabled: isEnabled, expression }));
  context.say(all.length === 0 ? 'No displays.' : ['Num Enb Expression', ...rows].join('\n'), data);
}

async function file(context: Context, name: string): Promise<void> {
  const { file } = await fileAt(context, name || '1');
  const lines = context.session.linesWithCode(file.path);
  const modified = statusOf(file.path)?.mtime.toISOString();
  const rows = [
    `File ${context.shown(file.path)} (${file.lines.count} lines)`,
    `Lines with code: ${lines.slice(0, 200).join(' ')}${lines.length > 200 ? ' …' : ''}`,
    ...(modified === undefined ? [] : [`Modified: ${modified}`]),
  ];
  context.say(rows.join('\n'), { file: file.path, lines: file.lines.count, codeLines: lines, modified });
}

function line(context: Context): void {
  if (!context.frame) throw new UserError('There is no current line.');
  const { path, line, column } = context.frame;
  context.say(`Line ${line} of "${context.shown(path)}"`, { file: path, line, column });
}

function program(context: Context): void {
  const { state, stop, end, command } = context.session.status();
  const pid = stop?.thread.pid;
  const status = stop
    ? `Process ${pid} is stopped (${stop.reason}).`
    : end
      ? `The program has ended with status ${end.status}.`
      : 'The program has not started.';
  context.say(command === undefined ? status : `Program: ${command}\n${status}`, {
    command,
    state,
    pid,
    reason: stop?.reason,
    status: end?.status,
  });
}
