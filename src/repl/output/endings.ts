// What the user is told when the program ends.
import { type Context, troublesOf } from '../../commands';
import type { End } from '../../session';
import type { Output } from './output';
import { shownPath } from './render';

export interface Ending {
  /** Whether a prompt follows. Without one, a plain exit needs no words. */
  staysOpen: boolean;
  /** Whether it ended during a stop, when nobody had let it go. */
  wasStopped: boolean;
  hasFailedToStart: boolean;
}

export function announceEnd(
  end: End,
  { staysOpen, wasStopped, hasFailedToStart }: Ending,
  context: Context,
  output: Output,
): void {
  const { status, signal } = end;
  const early = `The program exited with status ${status} before its first line.`;
  const failure =
    end.failure ?? (hasFailedToStart && !signal ? ({ code: 'launch', message: early } as const) : undefined);
  const shown = (path: string): string => shownPath(path, { ...context.settings, fullpath: false });
  for (const text of troublesOf({ ...end, failure }, shown)) context.warn(text);
  const isPlain = !failure && !signal;
  if (isPlain && staysOpen && output.isForPeople) context.say(`The program exited with status ${status}.`);
  else if (isPlain && wasStopped) context.warn(`The program exited with status ${status} while it was stopped.`);
  output.exited(status);
}
