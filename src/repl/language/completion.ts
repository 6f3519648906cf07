import { readdirSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import {
  type Command,
  completeCode,
  type Completion,
  type Context,
  findCommand,
  findSetting,
  SETTING_NAMES,
  settingNamed,
  starting,
  userPath,
} from '../../commands';
import { isCodeFile, projectFiles } from '../../sources';
import { codeOf } from '../../support/errors';
import { comparable, withSlashes } from '../../support/platform/paths';
import { codeIn, parsePiece } from './read-line';
import { splitLine } from './split-line';

/** What Tab offers. It runs none of the program's code. */
export async function complete(textBeforeCursor: string, context: Context, isCodeOnly = false): Promise<Completion> {
  // The letter keeps the spaces at the end, and a piece that has only just begun.
  const piece = (splitLine(`${textBeforeCursor}x`).at(-1) ?? 'x').slice(0, -1);
  if (isCodeOnly) return completeCode(piece, context);
  const commandNames = context.commands.map(({ name }) => name);
  if (/^[a-z]*$/.test(piece)) {
    const commands = starting(piece, commandNames);
    return commands.candidates.length > 0 ? commands : completeCode(piece, context);
  }
  // What has been typed of `+page.ts` is not yet told from code.
  const [, word = '', start = ''] = /^([a-z]+)\s+(\S+)$/.exec(piece) ?? [];
  const command = findCommand(word);
  const places = command?.takes === 'location' && (await completeArguments(command, start, context, commandNames));
  if (places && places.candidates.length > 0) return places;
  const parsed = parsePiece(`${piece}x`);
  if (!parsed.command || !/\s/.test(piece)) return completeCode(piece, context);
  const args = parsed.args.slice(0, -1);
  const code = codeIn({ command: parsed.command, args });
  return code === undefined
    ? completeArguments(parsed.command, args, context, commandNames)
    : completeCode(code, context);
}

async function completeArguments(
  { name, takes }: Command,
  args: string,
  context: Context,
  commandNames: string[],
): Promise<Completion> {
  const [first = '', ...later] = args.split(/\s+/);
  if (takes === 'file') return startingPaths(args, pathsFor(args));
  if (takes === 'location') {
    const { paths, functions } = await context.session.knownPlaces(context.frame?.id);
    const files = [...paths, ...projectFiles(process.cwd())];
    const folders = pathsFor(args).filter((path) => withSlashes(path).endsWith('/') || isCodeFile(path));
    const { candidates } = startingPaths(args, [...folders, ...files.map((path) => basename(path))]);
    return { word: args, candidates: [...new Set([...candidates, ...starting(args, functions).candidates])].sort() };
  }
  if (takes === 'setting') {
    const setting = findSetting(first);
    if (later.length > 0) return starting(later.join(' '), (setting && settingNamed(setting).words) ?? []);
    return starting(
      first,
      first.startsWith('no')
        ? SETTING_NAMES.filter((name) => settingNamed(name).bare).map((name) => `no${name}`)
        : SETTING_NAMES,
    );
  }
  if (name === 'step' && first === 'into' && later.length > 0 && context.stop)
    return starting(
      later.join(' '),
      (await context.session.callsOfLine()).map((call) => call.name),
    );
  const words = takes === 'command' ? commandNames : Array.isArray(takes) ? (takes as string[]) : [];
  return starting(args, words);
}

/** Where the system ignores letter case, what was typed stays as it is, and the rest is added. */
function startingPaths(typed: string, paths: string[]): Completion {
  const fitting = paths.filter((path) => comparable(path.slice(0, typed.length)) === comparable(typed));
  return starting(
    typed,
    fitting.map((path) => typed + path.slice(typed.length)),
  );
}

function pathsFor(typed: string): string[] {
  const folder = typed.slice(0, withSlashes(typed).lastIndexOf('/') + 1);
  const slash = folder.at(-1) ?? sep;
  try {
    const entries = readdirSync(userPath(folder === '' ? '.' : folder), { withFileTypes: true });
    const shown = entries.filter(
      ({ name }) => !name.startsWith('.') || basename(join('/x', `${typed}x`)).startsWith('.'),
    );
    return shown.map((entry) => folder + entry.name + (entry.isDirectory() ? slash : ''));
  } catch (error) {
    // What is not a folder has nothing to offer.
    if (codeOf(error)) return [];
    throw error;
  }
}
