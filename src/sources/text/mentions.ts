import type { Span } from './lines';

/** The offsets in a span at which the word is no part of a longer one. Those in strings and comments count too. */
export function* mentionsOf(word: string, text: string, { start, end }: Span): Generator<number> {
  const part = text.slice(start, end);
  for (let at = part.indexOf(word); at >= 0 && at < part.length; at = part.indexOf(word, at + 1)) {
    if (!/[\w$]/.test(part.charAt(at - 1) + part.charAt(at + word.length))) yield start + at;
  }
}

export function isMentioned(word: string, text: string, span: Span): boolean {
  return mentionsOf(word, text, span).next().done !== true;
}
