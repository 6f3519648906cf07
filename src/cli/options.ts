import { parseArgs } from 'node:util';
import { didYouMean } from '../commands';
import { UserError } from '../support/errors';

interface Option {
  short?: string;
  /** The name of its value. Without one it is a switch. */
  value?: string;
  summary: string;
}

/** `--help` and the reference in `docs` are made from this. */
export const OPTIONS = {
  ex: {
    short: 'e',
    value: 'COMMAND',
    summary: "Run this command first; may be repeated. stdin is then the program's.",
  },
  script: { value: 'FILE', summary: 'Run the commands in this file first, as with -e.' },
  batch: { summary: 'Never prompt: when the commands run out, the program runs on.' },
  stdin: { value: 'FILE', summary: "The program's stdin, opened again at each restart." },
  'no-stop': { summary: 'Do not stop on the first line.' },
  quit: { summary: 'Exit when the program ends.' },
  'post-mortem': { short: 'm', summary: 'Prompt where a fatal error was thrown (the default).' },
  'no-post-mortem': { summary: 'Let a fatal error end the program.' },
  failures: { summary: 'Prompt where a test or a request fails.' },
  trace: { short: 't', summary: 'Start with linetrace on.' },
  require: { short: 'r', value: 'MODULE', summary: 'Have Node preload this module; may be repeated.' },
  node: { value: 'PATH', summary: 'Run the program with this Node.' },
  'node-arg': { value: 'ARG', summary: 'Pass this option to Node; may be repeated.' },
  tsconfig: { value: 'FILE', summary: 'Compile with this tsconfig.' },
  'no-rc': { summary: 'Read no .byebugrc.' },
  'no-color': { summary: 'Print no colour. NO_COLOR and FORCE_COLOR count too.' },
  json: { summary: 'Write events as JSON, one to a line.' },
  dap: { summary: 'As `tsbug dap`, even beside a file of that name.' },
  mcp: { summary: 'As `tsbug mcp`, even beside a file of that name.' },
  version: { short: 'v', summary: 'Print the version.' },
  help: { short: 'h', summary: 'Print this help.' },
} satisfies Record<string, Option>;

export type OptionName = keyof typeof OPTIONS;

export const USAGE = [
  ['tsbug [options] FILE [ARGS...]', 'debug a TypeScript or JavaScript file'],
  ['tsbug [options] -- COMMAND [ARGS...]', 'debug every Node process that a command starts'],
  ['tsbug [options] attach PID | [HOST:]PORT | ws://URL', 'debug a program that is running'],
  ['tsbug dap', 'serve an editor, over the Debug Adapter Protocol'],
  ['tsbug mcp', 'serve a coding assistant, over the Model Context Protocol'],
  ['tsbug filterlogs [FILE...]', 'print only the marked parts of a log'],
] as const;

export interface CommandLine {
  /** In the order given. */
  given: { name: OptionName; value: string }[];
  /** From the first word that is no option. */
  words: string[];
  /** Whether `--` came before them. */
  isCommand: boolean;
}

const entries: [string, Option][] = Object.entries(OPTIONS);

export function parseCommandLine(args: string[]): CommandLine {
  const options = Object.fromEntries(
    entries.map(([name, { short, value }]) => [
      name,
      { type: value ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  );
  // Not strict, as all that follows the file is the program's.
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  const given: CommandLine['given'] = [];
  for (const token of tokens) {
    if (token.kind === 'positional') return { given, words: args.slice(token.index), isCommand: false };
    if (token.kind === 'option-terminator') return { given, words: args.slice(token.index + 1), isCommand: true };
    const { name, rawName, value } = token;
    const option = entries.find(([known]) => known === name)?.[1];
    if (!option)
      throw new UserError(
        `Unknown option ${rawName}.${didYouMean(
          rawName,
          entries.map(([known]) => `--${known}`),
        )} "tsbug --help" lists them.`,
      );
    if (option.value && value === undefined) throw new UserError(`${rawName} needs a value: ${option.value}.`);
    if (!option.value && value !== undefined) throw new UserError(`${rawName} takes no value.`);
    given.push({ name: name as OptionName, value: value ?? '' });
  }
  return { given, words: [], isCommand: false };
}

export function has({ given }: CommandLine, name: OptionName): boolean {
  return given.some((option) => option.name === name);
}

export function valuesOf({ given }: CommandLine, name: OptionName): string[] {
  return given.filter((option) => option.name === name).map(({ value }) => value);
}

/** Each option as it is typed, with its summary. */
export function optionRows(): [string, string][] {
  return entries.map(([name, { short, value, summary }]) => [
    `${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`,
    summary,
  ]);
}

export function helpText(): string {
  const table = (rows: readonly (readonly [string, string])[]): string => {
    const width = Math.max(...rows.map(([left]) => left.length));
    return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join('');
  };
  return `Usage:\n${table(USAGE)}\nOptions:\n${table(optionRows())}\nAt the prompt, "help" lists the commands.\n`;
}
