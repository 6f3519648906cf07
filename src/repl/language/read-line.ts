// The rules that tell commands from code.
import { type Command, findCommand, startsWithFile } from '../../commands';
import { isUnfinished } from '../../sources';
import { splitLine } from './split-line';

export type Parsed = { command: Command; word: string; args: string } | { command?: undefined };

// No argument starts so: an assignment, a binary operator, or a property.
const GOES_ON_AS_CODE =
  /^(?:[=%&|^?,>]|\*(?!\*?[./])|<(?![A-Za-z])|!=|[-+]=|\/=\s|[-+/]\s|\.(?![\d./]|byebug)|(?:\+\+|--)$|(?:in|instanceof|as|satisfies)\s)/;

/** In a file, command words may be in any letter case. At the prompt, `N` or `Set` is the program's. */
export function parsePiece(text: string, ignoresCase = false): Parsed {
  const [, word = '', gap, args = ''] = /^([a-z]+!?)(\s*)([^]*)$/i.exec(text) ?? [];
  const command = findCommand(ignoresCase ? word.toLowerCase() : word);
  if (!command) return {};
  const isWhole = args === '' || (command.name === 'list' && /^[-=]$/.test(args));
  return isWhole || (gap !== '' && !isCode(command, args)) ? { command, word, args } : {};
}

function isCode(command: Command, args: string): boolean {
  const { takes } = command;
  if (takes === 'file') return /^=\s/.test(args);
  if (takes === 'location' && startsWithFile(args)) return false;
  if (GOES_ON_AS_CODE.test(args) || command.isCode?.(args)) return true;
  return (
    takes !== 'code' &&
    takes !== 'signed' &&
    (/^[-+<][\w$(]/.test(args) || (takes !== 'location' && /^[([`/]/.test(args)))
  );
}

/** The commands of one input. A block of code that spans lines stays whole. */
export function piecesOf(input: string, ignoresCase = false): string[] {
  const text = input.trim();
  if (!text.includes('\n')) return rejoin(splitLine(text));
  const lines = text.split('\n');
  const [first = ''] = splitLine(lines[0] ?? '');
  if (!parsePiece(first, ignoresCase).command) return [text];
  const groups: string[] = [];
  for (const line of lines) {
    const last = groups.at(-1);
    // A line that starts with an operator goes on with the expression above.
    const goesOn = last !== undefined && (needsMore(last, ignoresCase) || /^\s*(\??\.\w|[?:+*|&])/.test(line));
    groups.push(goesOn ? `${groups.pop()}\n${line}` : line);
  }
  return groups.flatMap((group) => rejoin(splitLine(group)));
}

/** Whether the input ends in unfinished code. */
export function needsMore(input: string, ignoresCase = false): boolean {
  const last = splitLine(input).at(-1) ?? '';
  const parsed = parsePiece(last, ignoresCase);
  if (!parsed.command)
    return (
      last !== '' &&
      !last.startsWith('#') &&
      isUnfinished(input.includes('\n') && !parsePiece(input, ignoresCase).command ? input : last)
    );
  const code = codeIn(parsed);
  return code !== undefined && code !== '' && isUnfinished(code);
}

/** The code that a command ends with, if it ends with any. */
export function codeIn({ command, args }: { command: Command; args: string }): string | undefined {
  if (command.takes === 'code') return args;
  if (command.name === 'condition') return /^\S+\s+([^]*)$/.exec(args)?.[1];
  if (command.takes !== 'location') return undefined;
  return (
    /(?:^|\s)if\s+([^]*)$/i.exec(args)?.[1] ??
    (command.name === 'log' ? /^[^\s"']+:?\w*\s+([^]*)$/.exec(args)?.[1] : undefined)
  );
}

/** The `;` in `if (a) b; else c` ends no command. */
function rejoin(pieces: string[]): string[] {
  const joined: string[] = [];
  for (const piece of pieces)
    joined.push(/^else\b/.test(piece) && joined.length > 0 ? `${joined.pop()}; ${piece}` : piece);
  return joined;
}
