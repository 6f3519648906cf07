import { UserError } from '../support/errors';
import { ANYTIME, type Command, GROUPS } from './command';
import { findSetting, SETTING_NAMES, settingNamed } from './settings';
import { splitWord } from './shared/arguments';
import { LOCATION_FORMS } from './shared/location';
import { didYouMean } from './shared/suggest';

export const help: Command = {
  name: 'help',
  aliases: ['h'],
  group: 'Session',
  usage: '[COMMAND]',
  summary: 'List the commands, or explain one, or a setting.',
  example: 'help break',
  states: ANYTIME,
  takes: 'command',
  run(args, context) {
    const { commands } = context;
    if (args === '') return context.say(plain(overview(commands)));
    const [word, rest] = splitWord(args.toLowerCase());
    const command = commands.find(({ name, aliases }) => name === word || aliases.includes(word));
    const setting = findSetting(command?.takes === 'setting' ? rest : command ? '' : word);
    if (setting) return context.say(plain(`${setting}: ${settingNamed(setting).summary}`));
    if (!command)
      throw new UserError(
        `There is no command "${word}".${didYouMean(word, [...commands.map(({ name }) => name), ...SETTING_NAMES])}`,
      );
    context.say(plain(wrap(explain(command), Math.min(100, context.settings.width || context.terminalWidth()))));
  },
};

function overview(commands: readonly Command[]): string {
  const title = ({ name, aliases: [alias] }: Command): string => (alias === undefined ? name : `${name} (${alias})`);
  const width = Math.max(...commands.map((command) => title(command).length));
  const groups = GROUPS.map((group) => {
    const rows = commands
      .filter((command) => command.group === group)
      .map((command) => `  ${title(command).padEnd(width)}  ${command.summary}`);
    return [`${group}:`, ...rows].join('\n');
  });
  return [...groups, 'Any other line is TypeScript. "help COMMAND" explains a command, with an example.'].join('\n\n');
}

function explain({ name, aliases, usage, summary, details, example, takes }: Command): string {
  const settings = SETTING_NAMES.map((setting) => `  ${setting}: ${settingNamed(setting).summary}`);
  return [
    `${name} ${usage}`.trim() + (aliases.length > 0 ? `    (also: ${aliases.join(', ')})` : ''),
    details === undefined ? summary : `${summary} ${details}`,
    ...(usage.includes('LOCATION') ? [`A LOCATION is ${LOCATION_FORMS}.`] : []),
    ...(takes === 'setting' ? [settings.join('\n')] : []),
    `Example: ${example}`,
  ].join('\n\n');
}

function wrap(text: string, width: number): string {
  const fits = new RegExp(`(.{1,${Math.max(20, width - 5)}})(?: +|$)`, 'g');
  const wrapLine = (line: string): string => line.replace(fits, `$1\n${line.startsWith(' ') ? '    ' : ''}`).trimEnd();
  return text.split('\n').map(wrapLine).join('\n');
}

/** The texts are Markdown, for the reference. */
function plain(text: string): string {
  return text.replaceAll('`', '"');
}
