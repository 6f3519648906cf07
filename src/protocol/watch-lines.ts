// The agent writes the lines of a watch that does not stop, so their words are here and not in a front end.
import { printable } from '../support/printable';

export interface WatchHit {
  id: number;
  expression: string;
  from: string;
  to: string;
  /** The line that made the change. There are more if V8 cannot tell which, and none if skipped code did. */
  lines: { path: string; line: number; text: string }[];
  /** Set if this was the last change, as the call has ended. */
  ending?: WatchEnding;
}

export interface WatchEnding {
  id: number;
  how: 'kept' | 'ended' | 'confused' | 'orphaned';
  expression: string;
  functionName: string;
  root?: string;
}

export function changeText(id: number, expression: string, from: string, to: string): string {
  // Values are compared by identity, which printing does not show.
  const note = from === to ? ' (another value that prints the same)' : '';
  return `Watchpoint ${id}: ${printable(expression)} changed from ${from} to ${to}${note}`;
}

export function describeHit(
  { id, expression, from, to, lines, ending }: WatchHit,
  shown: (path: string) => string,
): string[] {
  const places = lines.map(({ path, line, text }, index) =>
    printable(`${index === 0 ? 'Changed' : 'or'} by ${shown(path)}:${line} ${text}`),
  );
  return [
    changeText(id, expression, from, to),
    ...(places.length > 0 ? places : ['Changed by skipped code, outside any line of yours.']),
    ...(ending === undefined ? [] : [describeEnding(ending)]),
  ];
}

export function describeEnding({ id, how, expression, functionName, root }: WatchEnding): string {
  if (how === 'kept')
    return printable(`Watchpoint ${id}: ${functionName} has ended. The object that ${root} held is still watched.`);
  const causes = {
    ended: `the call of ${functionName} has ended`,
    confused: `two suspended calls of ${functionName} have the same locals, and cannot be told apart`,
    orphaned: 'its variables are gone',
  };
  return printable(`Watchpoint ${id} on ${expression} is deleted: ${causes[how]}.`);
}
