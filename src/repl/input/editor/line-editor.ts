import { messageOf } from '../../../support/errors';
import { BELL, isCharacter, isCtrl, isEnter, type Key, type Terminal } from '../../../terminal';
import { MAX_INPUT_SIZE, TOO_LONG } from '../conventions';
import { HistorySearch, HistoryWalk } from '../history/recall';
import type { Completion, ReadOptions } from '../input';
import { commonPrefix, labelOf, tabulate } from './candidates';
import { EditBuffer } from './edit-buffer';
import { LineView } from './line-view';

export interface EditOptions extends ReadOptions {
  history: () => string[];
  /** An Enter that comes first is the late end of a confirmation, and no input. */
  ignoresFirstEnter?: boolean;
}

function verticalStep(key: Key): -1 | 1 | undefined {
  if (key.name === 'up' || isCtrl(key, 'p')) return -1;
  return key.name === 'down' || isCtrl(key, 'n') ? 1 : undefined;
}

/** Reads one input from the terminal. If the read is given up, the buffer keeps what was typed. */
export class LineEditor {
  private readonly view: LineView;
  private walk: HistoryWalk | undefined;
  private search: HistorySearch | undefined;

  constructor(
    private readonly terminal: Terminal,
    private readonly prompt: string,
    private readonly options: EditOptions,
    private readonly buffer = new EditBuffer(),
  ) {
    this.view = new LineView(terminal, options.above);
  }

  /** Undefined at the end of input. */
  async read(): Promise<string | undefined> {
    const stopWatching = this.options.above && this.terminal.watchSize(() => this.aside(() => undefined));
    try {
      const isEntered = await this.editUntilEntered();
      const text = this.buffer.text.replace(/\n\s*$/, '');
      this.buffer.clear();
      this.view.leave(this.prompt, text);
      return isEntered ? text : undefined;
    } catch (error) {
      this.leave();
      throw error;
    } finally {
      stopWatching?.();
    }
  }

  aside(write: () => void): void {
    const wasShown = this.view.erase();
    write();
    if (wasShown) this.show();
  }

  private async editUntilEntered(): Promise<boolean> {
    for (let isFirst = true; ; isFirst = false) {
      this.show();
      const key = await this.terminal.nextKey(this.options.signal);
      if (!key) return false;
      if (this.search && this.searchWith(this.search, key)) continue;
      if (isCtrl(key, 'd') && this.buffer.text === '') return false;
      if (!verticalStep(key)) this.walk = undefined;
      if (!isEnter(key)) await this.press(key);
      else if (isFirst && this.options.ignoresFirstEnter) this.leave();
      else if (this.options.isUnfinished?.(this.buffer.text)) this.buffer.set(`${this.buffer.text}\n`);
      else return true;
    }
  }

  private show(): void {
    const { search, buffer } = this;
    const text = search?.match ?? buffer.text;
    this.view.show(search?.prompt ?? this.prompt, text, search ? text.length : buffer.cursor);
  }

  private leave(mark?: string): void {
    this.view.leave(this.prompt, this.buffer.text, mark);
  }

  private async press(key: Key): Promise<void> {
    const step = verticalStep(key);
    if (step) this.moveVertically(step);
    else if (isCtrl(key, 'c')) {
      this.leave('^C');
      this.buffer.clear();
    } else if (isCtrl(key, 'z')) {
      this.leave('^Z');
      await this.terminal.suspend();
    } else if (isCtrl(key, 'l')) this.view.clearScreen();
    else if (isCtrl(key, 'r')) this.search = new HistorySearch(this.options.history());
    else if (key.name === 'tab') await this.complete();
    else if (key.name === 'paste' || key.name === 'long-paste') this.paste(key.text);
    else if (key.name === 'return' || key.name === 'enter') this.buffer.insert('\n');
    // readline would take these two for the end of a line.
    else if (key.text === '\u2028' || key.text === '\u2029') this.buffer.insert(key.text);
    else this.buffer.edit(isCharacter(key) ? key : { ...key, text: '' });
  }

  private moveVertically(step: -1 | 1): void {
    if (!this.walk && this.buffer.moveByLine(step)) return;
    this.walk ??= new HistoryWalk(this.options.history(), this.buffer.text);
    this.buffer.set(this.walk.step(step));
  }

  /** False if the key ends the search, and then does its usual work on the entry that was found. */
  private searchWith(search: HistorySearch, key: Key): boolean {
    if (isCtrl(key, 'r')) search.older();
    else if (key.name === 'backspace') search.erase();
    else if (isCharacter(key) || key.name === 'paste') search.type(labelOf(key.text ?? ''));
    else {
      this.search = undefined;
      if (isCtrl(key, 'g')) return true;
      if (search.match !== undefined) this.buffer.set(search.match);
      return key.name === 'tab';
    }
    return true;
  }

  private paste(text: string | undefined): void {
    if (text !== undefined && this.buffer.text.length + text.length <= MAX_INPUT_SIZE) this.buffer.insert(text);
    else this.printBelow(`*** ${TOO_LONG}\n`);
  }

  private printBelow(text: string): void {
    this.leave();
    this.terminal.write(text);
  }

  private async complete(): Promise<void> {
    const before = this.buffer.text.slice(0, this.buffer.cursor);
    if (/\n[ \t]*$/.test(before)) return this.buffer.insert('  ');
    let completion: Completion | undefined;
    try {
      completion = await this.askForCompletion(before);
    } catch (error) {
      this.options.signal?.throwIfAborted();
      return this.printBelow(`*** Cannot complete: ${labelOf(messageOf(error))}\n`);
    }
    if (!completion) return;
    const { word } = completion;
    const candidates = [...new Set(completion.candidates)];
    const prefix = commonPrefix(candidates);
    if (candidates.length === 0) this.terminal.write(BELL);
    else if (candidates.length === 1 || prefix.length > word.length) this.buffer.insert(prefix, word.length);
    else this.printBelow(tabulate(candidates, this.terminal.size().columns));
  }

  /** Keys typed meanwhile wait their turn. Undefined if Ctrl-C, or the end of the read, comes before the answer. */
  private async askForCompletion(text: string): Promise<Completion | undefined> {
    const { complete, signal } = this.options;
    let giveUp = (): void => undefined;
    const givenUp = new Promise<undefined>((resolve) => (giveUp = () => resolve(undefined)));
    const stopWatching = this.terminal.watchForInterrupt(giveUp);
    signal?.addEventListener('abort', giveUp);
    try {
      return await Promise.race([complete?.(text), givenUp]);
    } finally {
      signal?.removeEventListener('abort', giveUp);
      stopWatching();
    }
  }
}
