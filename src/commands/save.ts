import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { BreakpointInfo, WatchInfo } from '../session';
import { causeOf, UserError } from '../support/errors';
import { ANYTIME, type Command, type Context } from './command';
import { SETTING_NAMES, settingNamed, userPath } from './settings';
import { formatLocation } from './shared/location';
import { requireOwnSaveFile } from './shared/own-files';
import { withFile } from './shared/watchpoints';

export const save: Command = {
  name: 'save',
  aliases: ['sa'],
  group: 'Session',
  usage: '[FILE]',
  summary: 'Write the breakpoints, catchpoints, watches, displays and settings to a file.',
  details:
    '`source` restores them. A watch on a local belongs to one call, and is left out. Without FILE it writes to the `savefile` setting.',
  example: 'save breakpoints.byebug',
  states: ANYTIME,
  takes: 'file',
  run(args, context) {
    const path = args === '' ? context.settings.savefile : userPath(args);
    if (!context.isByUser) requireOwnSaveFile(path);
    try {
      if (args === '') mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      writeFileSync(path, savedCommands(context).join('\n') + '\n', { mode: 0o600 });
    } catch (error) {
      throw new UserError(`Cannot write ${path}: ${causeOf(error)}.`);
    }
    context.say(`Saved to '${path}'`, { file: path });
  },
};

function savedCommands(context: Context): string[] {
  const { session } = context;
  return [
    ...session.breakpoints().flatMap(breakpointCommands),
    ...session.catchpoints().map((name) => `catch ${name}`),
    ...session.watches().flatMap(watchCommand),
    ...(session.status().isRecording ? ['record on'] : []),
    ...session
      .displays()
      .flatMap(({ expression, isEnabled }) => [
        `display ${expression}`,
        ...(isEnabled ? [] : ['disable display last']),
      ]),
    ...SETTING_NAMES.map((name) => `set ${name} ${settingNamed(name).format(context.settings[name])}`),
  ].map(continued);
}

/** Numbers differ in the session that reads this, so each line speaks of the breakpoint made last. */
function breakpointCommands({
  location,
  log,
  condition,
  lifetime,
  isEnabled,
  ignoreCount,
  commands,
}: BreakpointInfo): string[] {
  const where = formatLocation(location);
  const head = log === undefined ? `${lifetime === 'once' ? 'tbreak' : 'break'} ${where}` : `log ${where} ${log}`;
  // A comment at the end of the logged expression would swallow an `if`.
  const hasOwnLine = condition !== undefined && log !== undefined;
  return [
    condition === undefined || hasOwnLine ? head : `${head} if ${condition}`,
    ...(hasOwnLine ? [`condition last ${condition}`] : []),
    ...(ignoreCount > 0 ? [`ignore last ${ignoreCount}`] : []),
    ...commands.map((command) => `on last ${command}`),
    ...(isEnabled ? [] : ['disable breakpoints last']),
  ];
}

function watchCommand({ command, expression, path, functionName, stops }: WatchInfo): string[] {
  if (functionName !== undefined) return [];
  const subject = withFile(expression, path);
  return [command === 'watch' ? `watch ${subject}` : `tracevar ${subject} ${stops ? 'stop' : 'nostop'}`];
}

function continued(command: string): string {
  return command.replaceAll('\n', '\n\\');
}
