import type { SourceInfo } from '../../session';
import { SourceFile } from '../../sources';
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

const files = new Map<string, SourceFile>();
const warnedOf = new WeakSet<SourceFile>();

/** The same object for as long as the text is the same, so that its lines are found and coloured only once. */
export function fileOf({ path, text }: SourceInfo): SourceFile {
  if (files.get(path)?.text !== text) files.set(path, new SourceFile(path, text));
  return files.get(path) as SourceFile;
}

export function showWindow(context: Context, file: SourceFile, window: Window): void {
  const { session, frame, settings } = context;
  context.listing = { file, ...window, current: frame?.path === file.path ? frame.line : undefined };
  if (session.checkSource(file.path, settings.autoreload && !warnedOf.has(file)).hasChanged) {
    warnedOf.add(file);
    context.warn(
      `${context.shown(file.path)} has changed on disk. The listing is the code that runs; reload or restart to run the new code.`,
    );
  }
  context.report({ kind: 'listing', ...context.listing });
}

/** For a new stop or frame. False if nothing was listed. */
export async function autolist(context: Context): Promise<boolean> {
  return context.settings.autolist && !context.hasPanel && showCurrentLines(context);
}

/** False if the selected frame has no source to show. */
export async function showCurrentLines(context: Context): Promise<boolean> {
  const { frame, session } = context;
  const source = frame && (await session.sourceOf(frame.id));
  if (!source) return false;
  const file = fileOf(source);
  showWindow(context, file, windowAround(frame.line, context.settings.listsize, file.lines.count));
  return true;
}
