import { join, resolve } from 'node:path';
import { DEFAULT_SKIP } from '../session';
import { UserError } from '../support/errors';
import { stateFolder, withHome } from '../support/platform/user-files';
import { parseInteger, parsePath, parseWord, parseWords, quoteWord } from './shared/arguments';
import { didYouMean } from './shared/suggest';

export interface Setting<Value> {
  summary: string;
  initial: Value;
  /** What `set NAME` and `set noNAME` give, where those make sense. */
  bare?: { on?: Value; off: Value };
  /** For Tab. */
  words?: readonly string[];
  parse(text: string, name: string): Value;
  /** Text that `parse` turns into the same value. */
  format(value: Value): string;
  /** For the reference, where the value depends on the machine. */
  initialText?: string;
  /** What `show` calls it, if not by its name. */
  label?: string;
  aliases?: string[];
}

const BOOLEANS: Record<string, boolean> = { on: true, true: true, 1: true, off: false, false: false, 0: false };

function flag(initial: boolean, summary: string, more?: Pick<Setting<boolean>, 'label' | 'aliases'>): Setting<boolean> {
  const parse = (text: string, name: string): boolean => {
    const word = text.toLowerCase();
    if (!Object.hasOwn(BOOLEANS, word))
      throw new UserError(`${name} takes on, off, true, false, 1 or 0, not "${text}".`);
    return BOOLEANS[word] === true;
  };
  return {
    summary,
    initial,
    bare: { on: true, off: false },
    words: ['on', 'off'],
    parse,
    format: (on) => (on ? 'on' : 'off'),
    ...more,
  };
}

function count(initial: number, least: number, summary: string): Setting<number> {
  return { summary, initial, parse: (text, name) => parseInteger(text, name, least, 1_000_000), format: String };
}

function stateFile(name: string, summary: string): Setting<string> {
  return {
    summary,
    initial: join(stateFolder(), name),
    initialText: `~/.local/state/tsbug/${name}`,
    parse: userPath,
    format: quoteWord,
  };
}

/** A path as typed, made absolute. */
export function userPath(text: string): string {
  return resolve(withHome(parsePath(text)));
}

const CALL_STYLES = ['long', 'short'] as const;

export const SETTINGS = {
  listsize: count(10, 1, 'The number of lines in a listing.'),
  autolist: flag(true, 'List the source at each stop.'),
  sticky: flag(false, 'Keep the source, the values, the stack and the displays on the screen, above the prompt.'),
  autoreload: flag(true, 'Warn when a listed file was edited on disk. The listing stays the code that runs.'),
  autosave: flag(true, 'Save the history of commands.'),
  autoirb: flag(false, 'Open `repl` at each stop.', { aliases: ['autopry'] }),
  basename: flag(false, 'Show file names without their folders.'),
  fullpath: flag(true, 'Show whole paths. When off, paths under the working folder are shown from there.'),
  callstyle: {
    summary: '`long` shows the arguments of each frame, and `short` leaves them out.',
    initial: 'long',
    words: CALL_STYLES,
    parse: (text, name) => parseWord(text, CALL_STYLES, name),
    format: String,
  } as Setting<(typeof CALL_STYLES)[number]>,
  highlight: flag(true, 'Colour source and values, on a terminal.'),
  linetrace: flag(false, 'Print each line of your code as it runs, with the displays.', { label: 'line tracing' }),
  post_mortem: flag(true, 'Open a prompt where a fatal error was thrown.', { aliases: ['postmortem', 'post-mortem'] }),
  failures: flag(false, 'Open a prompt where a test fails, or where an error becomes a 5xx reply.'),
  stack_on_error: flag(false, 'Print the stack of an error that an evaluation throws.'),
  keepvars: flag(
    true,
    'Keep the outer variables that V8 would drop from closures, in your files that load afterwards.',
  ),
  checkpoints: flag(
    true,
    'Add code that makes conditions, logs, `linetrace` and `record` fast to your files that load afterwards.',
  ),
  skip: {
    summary:
      "Globs that stepping and tracing pass over, besides Node's own code. A glob with no slash fits any part of a path, and `!GLOB` makes an exception. `set noskip` clears the list.",
    initial: DEFAULT_SKIP,
    bare: { off: [] },
    parse: (text) => parseWords(text).filter((glob) => glob !== '' && glob !== '!'),
    format: (globs) => globs.map(quoteWord).join(' ') || '""',
  } as Setting<string[]>,
  width: {
    ...count(0, 0, "The width that values are printed to. 0 is the terminal's."),
    initialText: "the terminal's",
  },
  histsize: count(256, 0, 'The number of commands that the history keeps.'),
  histfile: stateFile('history', 'Where the history is kept. The folder follows `XDG_STATE_HOME`.'),
  savefile: stateFile('save', 'Where `save` writes when it is given no file.'),
};

export type SettingName = keyof typeof SETTINGS;
export type Settings = { [Name in SettingName]: (typeof SETTINGS)[Name]['initial'] };

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

export function settingNamed(name: SettingName): Setting<unknown> {
  return SETTINGS[name];
}

export function defaultSettings(): Settings {
  return Object.fromEntries(SETTING_NAMES.map((name) => [name, SETTINGS[name].initial])) as Settings;
}

export function findSetting(word: string): SettingName | undefined {
  const typed = word.toLowerCase();
  return SETTING_NAMES.find((name) => name === typed || settingNamed(name).aliases?.includes(typed));
}

export function unknownSetting(word: string): UserError {
  const negated = SETTING_NAMES.filter((name) => settingNamed(name).bare).map((name) => `no${name}`);
  return new UserError(`There is no setting "${word}".${didYouMean(word, [...SETTING_NAMES, ...negated])}`);
}
