import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defaultSettings, type Settings } from '../commands';
import type { Launcher } from '../inspector';
import { AttachLauncher, CommandLauncher, FileLauncher } from '../launch';
import { errorLine, historyFor, type Piece, piecesOf, readCommandFile, Repl } from '../repl';
import { BUNDLE_FOLDER } from '../support/bundles';
import { UserError } from '../support/errors';
import { writeAll } from '../support/write-all';
import { type Console, openConsole } from './console';
import { keepHeapSmall } from './heap';
import { type CommandLine, has, helpText, type OptionName, parseCommandLine, valuesOf } from './options';
import { handleSignals } from './signals';

type Way = 'file' | 'command' | 'attach';

const WRONG_CALL = 2;
const FOR_FILES: OptionName[] = ['require', 'node', 'node-arg', 'tsconfig'];
const MISFITS: Record<Way, OptionName[]> = { file: [], command: FOR_FILES, attach: [...FOR_FILES, 'stdin'] };

/** Resolves to the exit status. `afterSession` is called once a debugging session has run its course. */
export async function main(args: string[], afterSession: () => void): Promise<number> {
  try {
    const line = parseCommandLine(args);
    if (has(line, 'help')) writeAll(1, helpText());
    else if (has(line, 'version')) writeAll(1, `tsbug ${loadManifest().version}\n`);
    else if (line.words.length === 0) throw new UserError('Name a file to debug. "tsbug --help" shows how.');
    else return await debug(line, afterSession);
    return 0;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    writeAll(2, errorLine(error.message));
    return WRONG_CALL;
  }
}

async function debug(line: CommandLine, afterSession: () => void): Promise<number> {
  const settings = defaultSettings();
  const commands = firstCommands(line);
  const history = historyFor(settings, (text) => console.output.warn(text));
  const way = wayOf(line);
  const console = openConsole(line, history);
  const heap = keepHeapSmall();
  const repl = new Repl({
    ...console,
    launcher: launcherFor(way, line, console),
    history,
    settings,
    overrides: overridesOf(line),
    isBatch: has(line, 'batch'),
    readsStartupFiles: !has(line, 'no-rc'),
    reviewsStartupFiles: way === 'attach',
    commands,
    stopsAtEntry: way === 'file' && !has(line, 'no-stop'),
    quitsAtEnd: way !== 'file' || has(line, 'quit'),
    afterLaunch: heap.afterLaunch,
  });
  handleSignals(repl, console);
  try {
    const status = await repl.run();
    heap.stop();
    afterSession();
    return status;
  } finally {
    console.input.close();
  }
}

function wayOf(line: CommandLine): Way {
  const way = line.isCommand ? 'command' : line.words[0] === 'attach' ? 'attach' : 'file';
  const misfit = line.given.find(({ name }) => MISFITS[way].includes(name));
  if (misfit) throw new UserError(`--${misfit.name} does not go with ${way === 'attach' ? 'attach' : '-- COMMAND'}.`);
  return way;
}

function launcherFor(way: Way, line: CommandLine, console: Console): Launcher {
  const [file = '', ...args] = line.words;
  const last = (name: 'node' | 'tsconfig' | 'stdin'): string | undefined => valuesOf(line, name).at(-1);
  if (way === 'command') return new CommandLauncher({ command: file, args, stdinFile: last('stdin') }, console);
  if (way === 'attach') return new AttachLauncher(args, !has(line, 'no-stop'), (text) => console.output.warn(text));
  const [nodeArgs, requires] = [valuesOf(line, 'node-arg'), valuesOf(line, 'require')];
  return new FileLauncher(
    { file, args, nodeArgs, requires, node: last('node'), tsconfig: last('tsconfig'), stdinFile: last('stdin') },
    console,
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

function loadManifest(): { version: string } {
  return JSON.parse(readFileSync(join(BUNDLE_FOLDER, '../package.json'), 'utf8')) as { version: string };
}
