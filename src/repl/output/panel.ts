// What `set sticky` draws above the prompt: the source with values beside it, what has changed, the stack and the displays.
import { stripVTControlCharacters } from 'node:util';
import { type NamedValue, type ShownRow, windowAround } from '../../commands';
import { type DisplayValue, formatDisplay } from '../../protocol';
import type { SourceFile } from '../../sources';
import { printable } from '../../support/printable';
import { highlightLines } from './highlight';
import { render, shownPath, type Style } from './render';

export interface Local extends NamedValue {
  /** The line beside which it is shown. */
  line?: number;
  /** Its value at the stop before, if that was another. */
  was?: string;
}

export interface Panel {
  file: SourceFile;
  line: number;
  locals: Local[];
  stack: ShownRow[];
  displays: DisplayValue[];
}

export interface Size {
  columns: number;
  rows: number;
}

// The rest of the screen is for the program's output, and for what commands print.
const SHARE = 0.7;
const [MOST_FRAMES, MOST_DISPLAYS, MOST_OTHERS] = [4, 4, 2];
const [DIM, BOLD, CHANGED, PLAIN] = ['\x1b[2m', '\x1b[1m', '\x1b[1;33m', '\x1b[0m'];

/** Lines that fit the screen, none of which wraps. */
export function panelLines(panel: Panel, style: Style, { columns, rows }: Size): string[] {
  const { file, line, locals, stack, displays } = panel;
  const paint = (code: string, text: string): string => (style.colors ? code + text + PLAIN : text);
  const rule = (title: string): string =>
    paint(DIM, `── ${title} ${'─'.repeat(Math.max(0, columns - title.length - 5))}`);
  const section = (title: string, lines: string[], most: number): string[] =>
    lines.length === 0 ? [] : [rule(title), ...lines.slice(0, most)];
  const linesOf = (text: string): string[] => text.split('\n').filter((each) => each !== '');
  const room = Math.max(3, Math.min(Math.floor(rows * SHARE), rows - 2));
  const changes = locals.flatMap(({ name, value, was }) => (was === undefined ? [] : `${name}: ${was} → ${value}`));
  const frames = linesOf(render({ kind: 'backtrace', rows: stack }, style));
  const selected = Math.max(0, frames.findIndex((each) => each.startsWith('-->')) - MOST_FRAMES + 2);
  const below = [
    ...section('changed', changes, 3),
    ...section('displays', linesOf(displays.map(formatDisplay).join('')), MOST_DISPLAYS),
    ...section(
      'stack',
      frames.slice(selected).filter((each) => !/^ +-- /.test(each)),
      MOST_FRAMES,
    ),
  ].slice(0, Math.max(0, room - 6));
  const window = (size: number): number[] => {
    const { first, last } = windowAround(line, size, file.lines.count);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  };
  const valueOf = ({ name, value, was }: Local): string =>
    paint(was === undefined ? DIM : CHANGED, `${name} = ${value}`);
  const apart = (numbers: number[]): string[] =>
    section(
      'locals',
      packed(locals.filter((each) => !numbers.includes(each.line ?? 0)).map(valueOf), columns),
      MOST_OTHERS,
    );
  const sourceRoom = room - below.length - 1;
  const numbers = window(Math.max(1, sourceRoom - (apart(window(sourceRoom)).length > 0 ? MOST_OTHERS + 1 : 0)));
  const [first = line, last = line] = [numbers[0], numbers.at(-1)];
  const plain = (text: string): string => printable(text.slice(0, 2 * columns)).replaceAll('\t', '  ');
  const texts = style.colors
    ? highlightLines(file, first, last, plain)
    : numbers.map((number) => plain(file.line(number)));
  const source = numbers.map((number, index) => {
    const head = `${number === line ? '=>' : '  '} ${String(number).padStart(String(last).length)}:`;
    const values = locals.filter((each) => each.line === number).map(valueOf);
    const code = `${number === line ? paint(BOLD, head) : head} ${texts[index]}`;
    // A long line gives way to its values.
    return values.length === 0 ? code : `${cut(code, Math.ceil(columns * 0.66))}   ${values.join(', ')}`;
  });
  const title = printable(`${shownPath(file.path, style.settings)}:${line}`);
  const shownTitle = title.length > columns - 8 ? `…${title.slice(9 - columns)}` : title;
  return [rule(shownTitle), ...source, ...apart(numbers), ...below]
    .slice(0, room)
    .map((each) => cut(each, columns - 1));
}

function packed(items: string[], columns: number): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const joined = `${lines.at(-1)}, ${item}`;
    if (lines.length > 0 && widthOf(joined) < columns) lines[lines.length - 1] = joined;
    else lines.push(item);
  }
  return lines;
}

// eslint-disable-next-line no-control-regex -- a colour code, or one character
const PIECE = /\x1b\[[\d;]*m|[^]/gu;
const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff00-\uff60]/gu;

function widthOf(text: string): number {
  return [...stripVTControlCharacters(text).replace(WIDE, '  ')].length;
}

function cut(text: string, columns: number): string {
  if (widthOf(text) <= columns) return text;
  let [kept, width] = ['', 0];
  for (const [piece] of text.matchAll(PIECE)) {
    if ((width += widthOf(piece)) >= columns) break;
    kept += piece;
  }
  return `${kept}…${kept.includes('\x1b') ? PLAIN : ''}`;
}
