import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { userPath } from '../../commands';
import { canonicalPath } from '../../sources';
import { causeOf, codeOf } from '../../support/errors';
import { readTextFile } from '../../support/files/text-file';
import { foreignHandIn } from '../../support/platform/user-files';
import { needsMore, parsePiece, piecesOf } from './read-line';

export const MAX_FILE_SIZE = 2 ** 20;
export const MAX_NESTING = 16;
// How far unfinished code may reach. A line of Ruby with an open bracket must not swallow the rest of the file.
const MAX_CONTINUED_LINES = 100;

/** A command that waits to be run. */
export interface Piece {
  text: string;
  /** Only typed commands are confirmed, and repeated by Enter. */
  isTyped?: boolean;
  /** `FILE:LINE`, for a command from a file. */
  origin?: string;
  /** Who asks for it, also through files that are sourced. Nobody does for the commands of a stop. */
  author?: 'user' | 'startup-file';
}

/** From the working folder, as in byebug. A file that is not there may lie beside the one that names it. */
export function findCommandFile(name: string, parent: string | undefined): string {
  const path = userPath(name);
  const beside = parent === undefined ? path : resolve(dirname(parent), name);
  return !existsSync(path) && existsSync(beside) ? beside : path;
}

export function readCommandFile(path: string): Piece[] {
  const lines = readTextFile(path, MAX_FILE_SIZE).split('\n');
  const pieces: Piece[] = [];
  for (let index = 0; index < lines.length;) {
    const origin = `${path}:${index + 1}`;
    const { text, count, isWhole } = commandAt(lines, index);
    for (const piece of isWhole ? [text] : piecesOf(text, true)) pieces.push({ text: piece, origin });
    index += count;
  }
  return pieces;
}

function commandAt(lines: string[], index: number): { text: string; count: number; isWhole?: boolean } {
  // No-break spaces come with text that was copied from a web page.
  const first = (lines[index] ?? '').replace(/^\s+/, '').replace(/^(\w+)\u00a0/, '$1 ');
  if (first === '' || first.startsWith('#')) return { text: '', count: 1 };
  let marked = 1;
  // `save` marks each further line of a command with a backslash.
  while (lines[index + marked]?.startsWith('\\')) marked++;
  if (marked > 1) {
    const rest = lines.slice(index + 1, index + marked).map((line) => line.slice(1));
    return { text: [first, ...rest].join('\n'), count: marked, isWhole: true };
  }
  const line = withoutComment(first);
  for (let count = 1, text = line; count <= MAX_CONTINUED_LINES; text += `\n${lines[index + count++]}`) {
    if (!needsMore(text, true)) return count === 1 || isSound(text) ? { text, count } : { text: line, count: 1 };
    if (index + count >= lines.length) break;
  }
  return { text: line, count: 1 };
}

/** Lines that were joined only until they stopped making sense are better reported one by one. */
function isSound(text: string): boolean {
  return /[)\]}`]\s*;?\s*$/.test(text) || !parsePiece(text.split('\n').at(-1)?.trim() ?? '', true).command;
}

/** A `#` between spaces is no part of any code, unless a quote is open. */
function withoutComment(line: string): string {
  for (const { index } of line.matchAll(/\s#(?=\s|$)/g)) {
    const before = line.slice(0, index);
    if (
      !/["'`/]/.test(
        before.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`|[\w.~]\/+|\s(?:\w:)?\/(?=\S*:\w)/g, ''),
      )
    )
      return before;
  }
  return line;
}

/** The start-up files that exist and may be trusted, in the order in which they run. */
export function startupFiles(warn: (text: string) => void): string[] {
  const paths = [join(homedir(), '.byebugrc'), resolve('.byebugrc')];
  const distinct = paths.filter(
    (path, index) => paths.findIndex((other) => canonicalPath(other) === canonicalPath(path)) === index,
  );
  return distinct.filter((path) => {
    try {
      const flaw = foreignHandIn(statSync(path));
      if (flaw) warn(`${path} was skipped: ${flaw}, and it can hold code.`);
      return !flaw;
    } catch (error) {
      if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR') warn(`Cannot read ${path}: ${causeOf(error)}.`);
      return false;
    }
  });
}
