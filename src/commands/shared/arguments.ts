import { checkSyntax } from '../../sources';
import { UserError } from '../../support/errors';
import { quoting } from '../../support/platform/quoting';
import { didYouMean } from './suggest';

export function parseInteger(text: string, what: string, least: number, most = 1e9): number {
  const value = Number(text);
  if (!/^[-+]?\d+$/.test(text) || value < least || value > most) {
    const range = value > most ? `at most ${most}` : `at least ${least}`;
    throw new UserError(`${what} must be a whole number of ${range}, not "${text}".`);
  }
  return value;
}

export function parseCount(text: string, least = 1): number {
  return text === '' ? 1 : parseInteger(text, 'The count', least);
}

/** The first word, and the rest. */
export function splitWord(text: string): [string, string] {
  const [, word = '', rest = ''] = /^(\S*)\s*([^]*)$/.exec(text.trim()) ?? [];
  return [word, rest];
}

export function refuseArguments(args: string, command: string): void {
  if (args !== '') throw new UserError(`${command} takes no arguments.`);
}

/** The one of `words` that the text spells or begins, in any letter case. */
export function parseWord<Word extends string>(text: string, words: readonly Word[], command: string): Word {
  const typed = text.toLowerCase();
  const fitting = words.filter((word) => typed !== '' && word.startsWith(typed));
  const word = words.find((candidate) => candidate === typed) ?? (fitting.length === 1 ? fitting[0] : undefined);
  if (word !== undefined) return word;
  const complaint = text === '' ? `${command} needs` : `${command} does not know "${text}". It takes`;
  throw new UserError(`${complaint} one of: ${words.join(', ')}.${didYouMean(typed, words)}`);
}

/** Code that is kept for later must parse now. */
export function parseExpression(text: string, what: string): string {
  if (text === '') throw new UserError(`${what} is missing.`);
  try {
    checkSyntax(text);
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${what} does not parse: ${error.message}`) : error;
  }
  return text;
}

/** Words as the system splits a command line: quotes group, and nothing is expanded. */
export function parseWords(text: string): string[] {
  const words: string[] = [];
  let rest = text.trim();
  while (rest !== '') {
    const word = quoting.word.exec(rest)?.[0];
    if (word === undefined) throw new UserError(`A quote is not closed in: ${rest}`);
    words.push(quoting.unquote(word));
    rest = rest.slice(word.length).trimStart();
  }
  return words;
}

export function quoteWord(word: string): string {
  return /^[\w./@*!-]+$/.test(word) ? word : quoting.inQuotes(word);
}

/** One path, which needs no quotes for its spaces. */
export function parsePath(text: string): string {
  const [only, ...others] = /^(["']).*\1$/.test(text) ? parseWords(text) : [];
  return only !== undefined && others.length === 0 ? only : text;
}
