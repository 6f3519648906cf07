import { stripVTControlCharacters } from 'node:util';
import { lazy } from '../../../support/lazy';
import { printable } from '../../../support/printable';
import { CLEAR_SCREEN, ERASE_BELOW, move, type Terminal } from '../../../terminal';
import { continuationPrompt } from '../conventions';
import type { ReadOptions } from '../input';
import { detachedReadline } from './edit-buffer';

interface Place {
  rows: number;
  cols: number;
}

/** What is drawn, prompts included, and where in it the cursor is. */
interface Picture {
  text: string;
  cursor: number;
}

const ruler = { columns: 80 };
const measurer = lazy(() => detachedReadline(ruler));

/** Where the cursor is after `text`, counting wrapped rows and wide characters as readline does. */
function placeAfter(text: string, columns: number): Place {
  const place = { rows: 0, cols: 0 };
  for (const [index, line] of text.split('\n').entries()) {
    let end = { rows: Math.floor(line.length / columns), cols: line.length % columns };
    if (/[^ -~]/.test(line)) {
      ruler.columns = columns;
      measurer().setPrompt(line);
      end = measurer().getCursorPos();
    }
    place.rows += end.rows + (index > 0 ? 1 : 0);
    place.cols = end.cols;
  }
  return place;
}

/** A terminal wraps only when the next character comes. After a full row, this wraps at once, as `placeAfter` has it. */
function wrapped(text: string, start: number, columns: number): string {
  const lineStart = text.slice(0, start).lastIndexOf('\n') + 1;
  const lines = text.slice(lineStart).split('\n');
  const ended = lines.map((line) => (line !== '' && placeAfter(line, columns).cols === 0 ? `${line} \r` : line));
  return ended.join('\n').slice(start - lineStart);
}

function compose(prompt: string, text: string, cursor: number): Picture {
  const draw = (part: string): string =>
    prompt +
    printable(part)
      .replaceAll('\t', '  ')
      .replaceAll('\n', `\n${continuationPrompt(prompt)}`);
  return { text: draw(text), cursor: draw(text.slice(0, cursor)).length };
}

/** The part around the cursor that fits the screen, since the cursor cannot go back to rows that have scrolled off. */
function fitted({ text, cursor }: Picture, columns: number, rows: number): Picture {
  let start = Math.max(0, cursor - columns * rows);
  let end = Math.min(text.length, cursor + columns * rows);
  while (end > start && placeAfter(text.slice(start, end), columns).rows >= rows) {
    if (cursor - start > end - cursor) {
      const nextLine = text.indexOf('\n', start) + 1;
      start = Math.min(nextLine || cursor, start + columns, cursor);
    } else end = Math.max(text.lastIndexOf('\n', end - 1), end - columns, cursor);
  }
  return { text: text.slice(start, end), cursor: cursor - start };
}

/** Draws one input as it is edited. Typing at its end writes only the new characters. */
export class LineView {
  private drawn: Picture | undefined;

  private drawnAbove: string[] = [];

  constructor(
    private readonly terminal: Terminal,
    private readonly above?: ReadOptions['above'],
  ) {}

  show(prompt: string, text: string, cursor: number): void {
    const { terminal, above } = this;
    if (above && !this.drawn) {
      this.drawnAbove = above(terminal.size());
      terminal.write(terminal.freshLine() + ERASE_BELOW + this.drawnAbove.map((line) => `${line}\n`).join(''));
    }
    terminal.write(this.update(compose(prompt, text, cursor), false));
  }

  /** Leaves the whole input on the screen. The next `show` starts below it. */
  leave(prompt: string, text: string, mark = ''): void {
    if (this.drawnAbove.length > 0) this.erase();
    this.terminal.write(`${this.update(compose(prompt, text, text.length), true)}${mark}\n`);
    this.drawn = undefined;
  }

  /** Takes the input off the screen, if the terminal can do that. False if none was shown. */
  erase(): boolean {
    const { drawn, terminal } = this;
    if (!drawn) return false;
    const { columns } = terminal.size();
    // After a resize, a line above may have wrapped.
    const rowsOf = (line: string): number => placeAfter(stripVTControlCharacters(line).slice(0, -1), columns).rows + 1;
    const above = this.drawnAbove.splice(0).reduce((sum, line) => sum + rowsOf(line), 0);
    const rows = above + placeAfter(drawn.text.slice(0, drawn.cursor), columns).rows;
    terminal.write(terminal.hasCursorControl ? `${move('up', rows)}\r${ERASE_BELOW}` : '\n');
    this.drawn = undefined;
    return true;
  }

  clearScreen(): void {
    if (!this.terminal.hasCursorControl) return;
    this.terminal.write(CLEAR_SCREEN);
    this.drawn = undefined;
  }

  private update(picture: Picture, isFinal: boolean): string {
    if (!this.terminal.hasCursorControl) return this.updatePlainly(picture);
    const { columns, rows } = this.terminal.size();
    const before = this.drawn ?? { text: '', cursor: 0 };
    const start = this.drawn ? '' : this.terminal.freshLine() + ERASE_BELOW;
    const next = (this.drawn = isFinal
      ? picture
      : fitted(picture, columns, Math.max(1, rows - this.drawnAbove.length)));
    const from = placeAfter(before.text.slice(0, before.cursor), columns);
    const to = placeAfter(next.text.slice(0, next.cursor), columns);
    const travel = ({ rows }: Place): string =>
      `${move('up', rows - to.rows)}${move('down', to.rows - rows)}\r${move('right', to.cols)}`;

    if (next.text === before.text) return next.cursor === before.cursor ? '' : travel(from);
    const isAppended = before.cursor === before.text.length && next.text.startsWith(before.text);
    const text = isAppended
      ? wrapped(next.text, before.cursor, columns)
      : `${move('up', from.rows)}\r${ERASE_BELOW}${wrapped(next.text, 0, columns)}`;
    return start + text + (next.cursor === next.text.length ? '' : travel(placeAfter(next.text, columns)));
  }

  /** With backspace and newline alone. */
  private updatePlainly(next: Picture): string {
    const before = this.drawn ?? { text: '', cursor: 0 };
    this.drawn = next;
    let same = 0;
    while (same < Math.min(before.cursor, next.cursor) && before.text[same] === next.text[same]) same++;
    const width = (text: string): number => placeAfter(text, Number.MAX_SAFE_INTEGER).cols;
    const [old, fresh] = [before.text.slice(same), next.text.slice(same)];
    if (old.includes('\n')) return next.text === before.text ? '' : `\n${next.text}`;
    const blanks = ' '.repeat(Math.max(0, width(old) - width(fresh)));
    const back = (text: string): string => '\b'.repeat(width(text));
    return back(before.text.slice(same, before.cursor)) + fresh + blanks + back(next.text.slice(next.cursor) + blanks);
  }
}
