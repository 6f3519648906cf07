// The one grammar of locations, for every command that takes one.
import type { Location } from '../../session';
import { CODE_EXTENSION, isCodeFile } from '../../sources';
import { UserError } from '../../support/errors';
import { parseInteger, parseWords, quoteWord } from './arguments';

const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const STRING = String.raw`"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'`;
const inBrackets = (inner: string): string => String.raw`\[(?:${STRING}|[^[\]"']${inner && `|${inner}`})+\]`;
// All that a backtrace prints: `new Cart`, `Cart##total`, `Cart#[Symbol.iterator]`, `Cart.<static>`.
const KEY = `(?:#?${NAME}|${inBrackets(inBrackets(''))}|<static>)`;
const FUNCTION = String.raw`(?<name>(?:(?:new|namespace|enum) (?!if\s))?${KEY}(?:[#.]${KEY})*)`;
const LINE = String.raw`(?<line>\d+)(?::(?<column>\d+))?`;
const QUOTED = String.raw`(?<quoted>"(?:[^"\\]|\\[^])*"|'[^']*')`;

const FORMS = [
  LINE,
  `${QUOTED}(?::(?:${LINE}|${FUNCTION}))?`,
  String.raw`(?<file>\S+?):(?:${LINE}|${FUNCTION})`,
  // Only its extension tells a path with spaces from a function with an expression after it.
  String.raw`(?<file>(?:(?!\sif\s)[^"'])+?${CODE_EXTENSION}):(?:${LINE}|${FUNCTION})`,
  FUNCTION,
].map((form) => new RegExp(String.raw`^${form}(?:\s+|$)`, 'u'));

const FILE_FIRST = new RegExp(String.raw`^(?!=)[^\s;?"'\x60]+?(?:\.\w+:\d|${CODE_EXTENSION}(?::|\s*(?:;|$)))`, 'i');

/** Routers name files `+page.ts`, `[id].tsx` and `(group)/page.tsx`, which start as code does. */
export function startsWithFile(text: string): boolean {
  return FILE_FIRST.test(text);
}

export const LOCATION_FORMS = 'LINE, FILE:LINE, FILE:LINE:COLUMN, function, Class#method or Class.staticMethod';

/** The location at the start of the text, and what follows it. */
export function splitLocation(text: string): { location: Location; rest: string } {
  for (const form of FORMS) {
    const match = form.exec(text);
    if (!match?.groups) continue;
    const { line, column, name, quoted } = match.groups;
    const file = quoted === undefined ? match.groups.file : parseWords(quoted)[0];
    const rest = text.slice(match[0].length);
    if (line !== undefined) {
      const numbers = {
        line: parseInteger(line, 'A line number', 1),
        column: column === undefined ? undefined : parseInteger(column, 'A column', 1),
      };
      return { location: { kind: 'line', file, ...numbers }, rest };
    }
    if (name !== undefined && (file !== undefined || !isCodeFile(name)))
      return { location: { kind: 'function', name, file }, rest };
    // All of it was inside the quotes.
    const inner = name === undefined ? /^([^]+?):(\d+(?::\d+)?)$/.exec(file ?? '') : undefined;
    if (inner) return { location: splitLocation(`${quoteWord(inner[1] ?? '')}:${inner[2]}`).location, rest };
  }
  throw new UserError(`"${text}" is no location. Give ${LOCATION_FORMS}.`);
}

export function parseLocation(text: string): Location {
  const { location, rest } = splitLocation(text);
  if (rest !== '') throw new UserError(`Unexpected "${rest}" after the location.`);
  return location;
}

/** For looking at a file, its name alone will do. */
export function parseLocationOrFile(text: string): Location {
  const file = /^(["']).*\1$/.test(text) ? parseWords(text).join(' ') : text;
  return isCodeFile(file) ? { kind: 'line', file, line: 1 } : parseLocation(text);
}

/** Text that parses to the same location. */
export function formatLocation(location: Location): string {
  const file = location.file === undefined ? '' : `${quoteWord(location.file).replace(/^\d+$/, '"$&"')}:`;
  if (location.kind === 'function') return file + location.name;
  return `${file}${location.line}${location.column === undefined ? '' : `:${location.column}`}`;
}
