import { distance } from 'fastest-levenshtein';

/** The known word that was most likely meant, if any is close. */
export function nearest(typed: string, known: readonly string[]): string | undefined {
  const word = typed.toLowerCase();
  const sorted = (text: string): string => [...text].sort().join('');
  // Two letters that have changed places are one slip, and not two.
  const cost = (candidate: string): number => distance(word, candidate) - (sorted(word) === sorted(candidate) ? 1 : 0);
  const allowed = word.length <= 2 ? 0 : word.length <= 4 ? 1 : 2;
  const close = word.length > 40 ? [] : known.filter((candidate) => candidate.length > 2 && cost(candidate) <= allowed);
  return (
    close.sort((a, b) => cost(a) - cost(b))[0] ??
    known.find((candidate) => word.length > 2 && candidate.startsWith(word))
  );
}

/** A sentence to append, or nothing. */
export function didYouMean(typed: string, known: readonly string[]): string {
  const word = nearest(typed, known);
  return word === undefined ? '' : ` Did you mean "${word}"?`;
}
