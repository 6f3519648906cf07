// Makes docs/reference.md from the tables that the debugger itself runs on. `npm run docs` writes it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { optionRows, USAGE } from '../../src/cli/options';
import { GROUPS } from '../../src/commands/command';
import { SETTING_NAMES, settingNamed } from '../../src/commands/settings';
import { COMMANDS } from '../../src/commands/table';

export const REFERENCE_PATH = join(__dirname, '../../docs/reference.md');

const code = (text: string) => `\`${text}\``;

function table(head: string[], rows: string[][]) {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(head), line(head.map(() => '---')), ...rows.map(line)].join('\n');
}

export function reference() {
  const commands = GROUPS.flatMap((group) => [
    `### ${group}`,
    table(
      ['Command', 'Also', 'What it does', 'Example'],
      COMMANDS.filter((command) => command.group === group).map(
        ({ name, usage, aliases, summary, details, example }) => [
          code(`${name} ${usage}`.trim()),
          aliases.map(code).join(', '),
          [summary, details].filter(Boolean).join(' '),
          code(example),
        ],
      ),
    ),
  ]);
  const settings = SETTING_NAMES.map((name) => {
    const { aliases = [], initialText, initial, format, summary } = settingNamed(name);
    return [[name, ...aliases].map(code).join(', '), initialText ?? format(initial), summary];
  });
  return `${[
    '# Reference',
    '<!-- Made by `npm run docs` from the tables in src. Edit those. -->',
    '[The prompt](prompt.md) explains locations, how a line is read, and `.byebugrc`.',
    '## Command line',
    table(
      ['Call', 'Purpose'],
      USAGE.map(([call, purpose]) => [code(call), purpose]),
    ),
    table(
      ['Option', 'Meaning'],
      optionRows().map(([option, meaning]) => [code(option), meaning]),
    ),
    '## Commands',
    'Where a command takes the number of a breakpoint or a display, `last` means the newest one.',
    ...commands,
    '## Settings',
    table(['Setting', 'Default', 'Meaning'], settings),
  ].join('\n\n')}\n`;
}

if (require.main === module) writeFileSync(REFERENCE_PATH, reference());
