import { builtin, environment, node } from '../support/library/platform';

/** What the threads and processes of one run agree on. Times are in milliseconds since 1970. */
export interface Run {
  /** When its first process started. A log that was last written before that is another run's. */
  startedAt: number;
  /** When the log was first imported. Stamps count from here. */
  importedAt: number;
  path: string;
}

// Workers and child processes inherit the environment, and nothing else.
const VARIABLE = 'TSBUG_DEBUGLOG_RUN';

/** The run that this thread was started by, or else a new one. */
export function joinRun(): Run {
  const [, startedAt, importedAt, path] = /^(\d+) (\d+) (.+)$/s.exec(environment()[VARIABLE] ?? '') ?? [];
  if (path !== undefined) return { startedAt: Number(startedAt), importedAt: Number(importedAt), path };
  const now = Date.now();
  if (!node) return { startedAt: now, importedAt: now, path: '' };
  const file = builtin('node:path').resolve('debug.log');
  const run = { startedAt: Math.round(now - node.uptime() * 1000), importedAt: now, path: file };
  passOn(run);
  return run;
}

export function passOn({ startedAt, importedAt, path }: Run): void {
  environment()[VARIABLE] = `${startedAt} ${importedAt} ${path}`;
}

export function headerOf({ importedAt }: Run): string {
  const minutesAhead = -new Date(importedAt).getTimezoneOffset();
  const local = new Date(importedAt + minutesAhead * 60_000).toISOString().slice(0, 19).replace('T', ' ');
  const zone = Math.floor(Math.abs(minutesAhead) / 60) * 100 + (Math.abs(minutesAhead) % 60);
  const title = `DebugLog -- ${local} ${minutesAhead < 0 ? '-' : '+'}${String(zone).padStart(4, '0')}`;
  return `${title}\n${'-'.repeat(title.length)}\n`;
}
