import { startsWithFile } from '../../commands';
import { CodeScanner } from './code-scanner';

/** Commands whose arguments are paths, globs or locations, where a slash is neither a regex nor a comment. */
const TAKES_PATHS = new Set(
  'break b tbreak continue cont c list l edit ed source so save sa set restart info i log reload'.split(' '),
);
/** Commands that go straight on with an expression. */
const TAKES_CODE = new Set('p pp eval display disp watch method m return debug'.split(' '));
/** Commands that take a breakpoint's number first. */
const TAKES_NUMBER = new Set(['condition', 'cond', 'on']);

/** What the arguments of a command start with. `b = 1` and `c / 2` go on as code. */
const PATH_START = /^(?:[^\s!-/:-@[-^`{-~]|["']|[-./~*@]\S)/;

const LONGEST_PATH = 4096;

/** Passes arguments that are paths, up to a condition, the expression of `log`, or the end of the command. */
function passPaths(scanner: CodeScanner, text: string, isOneWord: boolean): void {
  let followsSpace = false;
  while (!scanner.isDone) {
    const start = scanner.offset;
    const ahead = text.slice(start, start + 3);
    if (ahead.startsWith(';') && scanner.open.length === 0) return;
    if (followsSpace && (isOneWord || /^(?:if\b(?![./-])|\/\/|\/\*\s)/i.test(ahead))) break;
    if (ahead.startsWith('/')) scanner.skip();
    followsSpace = !ahead.startsWith('/') && scanner.next() === 'space';
  }
  if (/^if\b/i.test(text.slice(scanner.offset, scanner.offset + 3))) scanner.next();
  scanner.expectsOperand = true;
}

/** Passes the words of a command, which are not code, and leaves the scanner ready for the code after them. */
function passCommand(scanner: CodeScanner, text: string): void {
  const [head = '', word = '', number = ''] =
    /^\s*([a-z]+)(?:\s+(\d+\s+)?|(?=["']))/i.exec(text.slice(scanner.offset)) ?? [];
  const command = word.toLowerCase();
  const argumentsStart = scanner.offset + head.length - number.length;
  const args = text.slice(argumentsStart, argumentsStart + LONGEST_PATH);
  if (TAKES_PATHS.has(command) && (PATH_START.test(args) || startsWithFile(args))) {
    scanner.offset = argumentsStart;
    passPaths(scanner, text, command === 'log');
  } else if (TAKES_NUMBER.has(command) && number !== '') {
    scanner.offset += head.length;
    if (command === 'on') passCommand(scanner, text);
  } else if (TAKES_CODE.has(command)) {
    scanner.offset = argumentsStart;
    // `p / 2; q / 3` divides a variable named p: an operand cannot follow a regex.
    const end = text.startsWith('/ ', argumentsStart) ? scanner.endOfRegex() : undefined;
    scanner.expectsOperand = end === undefined || !/^\s*[\w$("'/]/.test(text.slice(end));
  }
}

/** Splits at each `;` that is outside strings, templates, regexes, comments and brackets. */
export function splitLine(line: string): string[] {
  const pieces: string[] = [];
  let start = 0;
  if (line.includes(';')) {
    const scanner = new CodeScanner(line);
    passCommand(scanner, line);
    while (!scanner.isDone) {
      const isSeparator = line[scanner.offset] === ';' && scanner.open.length === 0;
      scanner.next();
      if (!isSeparator) continue;
      pieces.push(line.slice(start, scanner.offset - 1));
      start = scanner.offset;
      passCommand(scanner, line);
    }
  }
  return [...pieces, line.slice(start)].map((piece) => piece.trim()).filter((piece) => piece !== '');
}
