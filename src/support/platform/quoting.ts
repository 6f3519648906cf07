// What a backslash means in the words of a command. Where it ends a folder, it follows the rule of Windows' own command
// lines: it is special only before a double quote.
import { IS_WINDOWS } from './system';

interface Quoting {
  /** The word at the start of a text. */
  word: RegExp;
  unquote(word: string): string;
  inQuotes(text: string): string;
}

const POSIX: Quoting = {
  word: /^(?:"(?:[^"\\]|\\[^])*"|'[^']*'|\\[^]|[^\s"'\\])+(?=\s|$)/,
  unquote: (word) =>
    word.replace(
      /"((?:[^"\\]|\\[^])*)"|'([^']*)'|\\([^])/g,
      (_all, double?: string, single?: string, escaped?: string) =>
        double?.replace(/\\(["\\$`])/g, '$1') ?? single ?? escaped ?? '',
    ),
  inQuotes: (text) => `"${text.replace(/["\\]/g, '\\$&')}"`,
};

/** Halves the backslashes before each quote. The quote stays if one was left over. */
function withoutQuotes(text: string): string {
  return text.replace(/(\\*)"/g, (_all, run: string) => run.slice(0, run.length >> 1) + (run.length % 2 ? '"' : ''));
}

const WINDOWS: Quoting = {
  word: /^(?:"(?:[^"\\]|\\[^])*"|'[^']*'|\\["\\]|\\(?!["\\])|[^\s"'\\])+(?=\s|$)/,
  unquote: (word) =>
    word.replace(
      /'([^']*)'|(?:"(?:[^"\\]|\\[^])*"|\\["\\]|[^"'])+/g,
      (part, single?: string) => single ?? withoutQuotes(part),
    ),
  inQuotes: (text) => `"${text.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, '$&$&')}"`,
};

export const quoting = IS_WINDOWS ? WINDOWS : POSIX;
