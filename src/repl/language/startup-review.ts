// A `./.byebugrc` may have come with a clone, and a process that tsbug attaches to may be a production server.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { findSetting, parsePath, splitWord } from '../../commands';
import { canonicalPath } from '../../sources';
import { UserError } from '../../support/errors';
import { printable } from '../../support/printable';
import { Memo } from '../../support/files/state-folder';
import { findCommandFile, MAX_NESTING, type Piece, readCommandFile } from './command-file';
import { parsePiece } from './read-line';

const HARMLESS = 'catch delete disable enable help history ignore info show undisplay untracevar unwatch'.split(' ');

export interface Reviewer {
  /** Absent with no terminal. It resolves to undefined at the end of input. */
  ask?: (question: string) => Promise<boolean | undefined>;
  say(text: string): void;
  warn(text: string): void;
}

/** The `FILE:LINE: COMMAND` of each command that the file is not allowed to run. */
export async function refusedCommands(path: string, reviewer: Reviewer): Promise<Set<string>> {
  if (canonicalPath(path) === canonicalPath(join(homedir(), '.byebugrc'))) return new Set();
  const pieces = withSourced(path, []) ?? [];
  const risky = pieces.filter(isRisky).map(labelOf);
  if (risky.length === 0) return new Set();
  const memo = new Memo(JSON.stringify(pieces.map(({ text }) => text)));
  const known = memo.read();
  if (known === 'yes') return new Set();
  if (known === 'no') {
    reviewer.warn(`${path} runs no code and writes no file, as you chose. Delete ${memo.path} to be asked again.`);
    return new Set(risky);
  }
  const danger = 'commands that run code in the attached process or write files';
  if (!reviewer.ask) {
    reviewer.warn(`Running ${path}, which has ${danger}. --no-rc leaves it out.`);
    return new Set();
  }
  reviewer.say([`${path} has ${danger}:`, ...risky.map((label) => `  ${printable(label)}`)].join('\n'));
  const answer = await reviewer.ask('Run them?');
  try {
    if (answer !== undefined) memo.write(answer ? 'yes' : 'no');
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    reviewer.warn(`Your answer is not kept. ${error.message}`);
  }
  return new Set(answer ? [] : risky);
}

export function labelOf({ origin, text }: Piece): string {
  return `${origin}: ${text}`;
}

/** What cannot be read is reported when it runs. */
function withSourced(name: string, above: string[]): Piece[] | undefined {
  try {
    const path = findCommandFile(above.length > 0 ? parsePath(name) : name, above.at(-1));
    if (above.includes(canonicalPath(path)) || above.length >= MAX_NESTING) return [];
    return readCommandFile(path).flatMap((piece) => {
      const parsed = parsePiece(piece.text, true);
      if (!parsed.command || parsed.command.name !== 'source') return piece;
      // An earlier line might yet write the file, so the line itself then counts as a risk.
      return withSourced(parsed.args, [...above, canonicalPath(path)]) ?? piece;
    });
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** What cannot run before the program does is refused anyway. */
function isRisky({ text }: Piece): boolean {
  const parsed = parsePiece(text, true);
  if (!parsed.command) return false;
  const { command, args } = parsed;
  if (!command.states.includes('starting') || HARMLESS.includes(command.name)) return false;
  if (command.name === 'set') return /file$/.test(findSetting(splitWord(args)[0]) ?? '');
  return !/^t?break$/.test(command.name) || /\bif\b/i.test(args);
}
