// What a command line asks for, whoever reads the prompt.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings } from '../commands';
import type { Launcher } from '../inspector';
import { AttachLauncher, CommandLauncher, FileLauncher, type Streams } from '../launch';
import { type Invocation, type Piece, piecesOf, readCommandFile } from '../repl';
import { BUNDLE_FOLDER } from '../support/bundles';
import { UserError } from '../support/errors';
import { type CommandLine, has, helpText, type OptionName, valuesOf } from './options';
import { namesFile, SERVERS } from './servers';

type Way = 'file' | 'command' | 'attach';

const FOR_FILES: OptionName[] = ['require', 'node', 'node-arg', 'tsconfig'];
const MISFITS: Record<Way, OptionName[]> = { file: [], command: FOR_FILES, attach: [...FOR_FILES, 'stdin'] };

/** The text for a line that asks for no debugging. Throws if it asks for nothing that can be done. */
export function answerTo(line: CommandLine): string | undefined {
  if (has(line, 'help')) return helpText();
  if (has(line, 'version')) return `tsbug ${version()}\n`;
  const isNamed = (name: string): boolean => !line.isCommand && line.words[0] === name && !namesFile(name);
  const server = SERVERS.find((name) => has(line, name) || isNamed(name));
  if (server) throw new UserError(`"tsbug ${server}" takes no other arguments: its client says what to debug.`);
  if (line.words.length === 0) throw new UserError('Name a file to debug. "tsbug --help" shows how.');
  return undefined;
}

export function invocationOf(line: CommandLine, streams: Streams, warn: (text: string) => void): Invocation {
  const way = wayOf(line);
  return {
    commands: firstCommands(line),
    launcher: launcherFor(way, line, streams, warn),
    overrides: overridesOf(line),
    isBatch: has(line, 'batch'),
    readsStartupFiles: !has(line, 'no-rc'),
    reviewsStartupFiles: way === 'attach',
    stopsAtEntry: way === 'file' && !has(line, 'no-stop'),
    quitsAtEnd: way === 'attach' || has(line, 'quit'),
  };
}

export function version(): string {
  return (JSON.parse(readFileSync(join(BUNDLE_FOLDER, '../package.json'), 'utf8')) as { version: string }).version;
}

function wayOf(line: CommandLine): Way {
  const way = line.isCommand ? 'command' : line.words[0] === 'attach' ? 'attach' : 'file';
  const misfit = line.given.find(({ name }) => MISFITS[way].includes(name));
  if (misfit) throw new UserError(`--${misfit.name} does not go with ${way === 'attach' ? 'attach' : '-- COMMAND'}.`);
  return way;
}

function launcherFor(way: Way, line: CommandLine, streams: Streams, warn: (text: string) => void): Launcher {
  const [file = '', ...args] = line.words;
  const last = (name: 'node' | 'tsconfig' | 'stdin'): string | undefined => valuesOf(line, name).at(-1);
  if (way === 'command') return new CommandLauncher({ command: file, args, stdinFile: last('stdin') }, streams);
  if (way === 'attach') return new AttachLauncher(args, !has(line, 'no-stop'), warn);
  const [nodeArgs, requires] = [valuesOf(line, 'node-arg'), valuesOf(line, 'require')];
  return new FileLauncher(
    { file, args, nodeArgs, requires, node: last('node'), tsconfig: last('tsconfig'), stdinFile: last('stdin') },
    streams,
  );
}

function firstCommands({ given }: CommandLine): Piece[] {
  return given.flatMap(({ name, value }) => {
    if (name === 'script') return readCommandFile(value);
    return name === 'ex' ? piecesOf(value).map((text) => ({ text })) : [];
  });
}

function overridesOf({ given }: CommandLine): Partial<Settings> {
  const overrides: Partial<Settings> = {};
  for (const { name } of given) {
    if (name === 'failures') overrides.failures = true;
    if (name === 'trace') overrides.linetrace = true;
    if (name === 'post-mortem' || name === 'no-post-mortem') overrides.post_mortem = name === 'post-mortem';
  }
  return overrides;
}
