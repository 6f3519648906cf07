import { hasChangedOnDisk, mismatchOf } from '../../session/v8/source-on-disk';
import type { SourceFile } from '../../sources/text/source-file';
import type { Context } from '../command';

export interface Window {
  first: number;
  last: number;
}

/** `size` lines that start half of that above `line`, shifted to fit the file. */
export function windowAround(line: number, size: number, count: number): Window {
  const first = Math.max(1, Math.min(line - Math.floor(size / 2), count - size + 1));
  return { first, last: Math.min(count, first + size - 1) };
}

const warnedOf = new WeakSet<SourceFile>();

export function showWindow(context: Context, file: SourceFile, window: Window): void {
  const position = context.session.frame?.position;
  context.listing = { file, ...window, current: position?.path === file.path ? position.line : undefined };
  const mismatch = mismatchOf(file);
  if (mismatch !== undefined) context.session.plan.warnOnce(mismatch);
  if (context.settings.autoreload && !warnedOf.has(file) && hasChangedOnDisk(file)) {
    warnedOf.add(file);
    context.warn(
      `${context.shown(file.path)} has changed on disk. The listing is the code that runs; restart to run the new code.`,
    );
  }
  context.report({ kind: 'listing', ...context.listing });
}

/** False if the selected frame has no source to show. */
export async function showCurrentLines(context: Context): Promise<boolean> {
  const { frame } = context.session;
  const file = await frame?.file();
  if (!frame || !file) return false;
  showWindow(context, file, windowAround(frame.position.line, context.settings.listsize, file.lines.count));
  return true;
}
