import { printable } from '../../../support/printable';

const MAX_LISTED = 100;

export function commonPrefix([first = '', ...others]: string[]): string {
  let prefix = '';
  for (const character of first) {
    if (!others.every((other) => other.startsWith(prefix + character))) break;
    prefix += character;
  }
  return prefix;
}

/** A name from the program or the disk, made safe to show on one line. */
export function labelOf(candidate: string): string {
  return printable(candidate).replaceAll('\n', '\\n');
}

/** The candidates in columns, as lines that each end in a newline. */
export function tabulate(candidates: string[], columns: number): string {
  const labels = candidates.slice(0, MAX_LISTED).map(labelOf);
  const width = Math.max(...labels.map(({ length }) => length)) + 2;
  const perRow = Math.max(1, Math.floor(columns / width));
  let table = '';
  for (let start = 0; start < labels.length; start += perRow) {
    const cells = labels.slice(start, start + perRow).map((label) => label.padEnd(width));
    table += `${cells.join('').trimEnd()}\n`;
  }
  const more = candidates.length - labels.length;
  return more > 0 ? `${table}... and ${more} more. Type more of the word to narrow them down.\n` : table;
}
