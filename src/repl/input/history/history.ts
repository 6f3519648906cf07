import { causeOf } from '../../../support/errors';
import { appendEntry, readHistoryFile, rewriteHistoryFile } from './history-file';

export interface HistoryOptions {
  file: () => string;
  size: () => number;
  isSaved: () => boolean;
  /** Tells a history from any other file that the setting may name. */
  owner?: { owns(path: string, entries: string[]): boolean; claim(path: string): void };
  warn: (message: string) => void;
}

/** What is known of the file that the `histfile` setting names. */
interface OpenFile {
  path: string;
  entries: string[];
  /** How many entries the file holds, leaving out what other debuggers have added since it was read. */
  count: number;
  isUtf16: boolean;
  /** Set once it is known to be a history, and so may be written. */
  isOwn?: boolean;
}

/** A longer entry, such as pasted data, is recalled in this run only. */
const MAX_SAVED_LENGTH = 64 * 1024;

/** The inputs of this run and of earlier ones. Each is saved as it is added, so that a killed debugger loses none. */
export class History {
  private open: OpenFile | undefined;
  private readonly typed: { entry: string; savedIn?: string }[] = [];
  private hasWarned = false;

  constructor(private readonly options: HistoryOptions) {}

  /** Oldest first. */
  entries(): string[] {
    const size = this.options.size();
    return size > 0 ? this.file().entries.slice(-size) : [];
  }

  /** Leaves out a blank entry, and one that repeats the last. */
  add(text: string): void {
    const entry = text.replace(/\r\n?/g, '\n').trim();
    if (entry === '' || this.options.size() <= 0) return;
    const file = this.file();
    if (entry === file.entries.at(-1)) return;
    file.entries.push(entry);
    const isSaved = this.options.isSaved() && entry.length <= MAX_SAVED_LENGTH && this.save(file, entry);
    this.typed.push({ entry, savedIn: isSaved ? file.path : undefined });
  }

  private file(): OpenFile {
    const path = this.options.file();
    if (this.open?.path === path) return this.open;
    const open: OpenFile = (this.open = { path, entries: [], count: 0, isUtf16: false });
    try {
      const { entries, isDamaged, isUtf16 } = readHistoryFile(path);
      Object.assign(open, { entries, count: entries.length, isUtf16 });
      if (isDamaged) this.warn(`Part of the history in ${path} is damaged, and was skipped.`);
    } catch (error) {
      this.warn(`Cannot read the history in ${path}: ${causeOf(error)}.`);
    }
    for (const { entry, savedIn } of this.typed) if (savedIn !== path) open.entries.push(entry);
    return open;
  }

  private save(file: OpenFile, entry: string): boolean {
    const { owner } = this.options;
    if (!file.isOwn && owner?.owns(file.path, file.entries.slice(0, file.count)) === false) {
      this.warn(
        `The history is not saved, as tsbug did not write ${file.path}. To use it, type "set histfile" with it.`,
      );
      return false;
    }
    try {
      if (file.isUtf16) rewriteHistoryFile(file.path, Infinity);
      file.isUtf16 = false;
      appendEntry(file.path, entry);
      if (!file.isOwn) owner?.claim(file.path);
      file.isOwn = true;
    } catch (error) {
      this.warn(`Cannot save the history in ${file.path}: ${causeOf(error)}. It lasts for this run only.`);
      return false;
    }
    file.count++;
    this.shorten(file);
    return true;
  }

  /** The file may grow to twice the size first, so that few commands pay for rewriting it. */
  private shorten(file: OpenFile): void {
    const size = this.options.size();
    if (file.count <= 2 * size) return;
    file.count = size;
    try {
      rewriteHistoryFile(file.path, size);
    } catch (error) {
      this.warn(`Cannot shorten the history in ${file.path}: ${causeOf(error)}.`);
    }
  }

  private warn(message: string): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    this.options.warn(message);
  }
}
