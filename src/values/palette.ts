import { printable } from '../support/printable';
import { inspect, set } from './intrinsics';

// Mid-tones of the 256-colour table, which themes leave alone. Each has a contrast above 4 on both black and white.
const [ORANGE, GREEN, BLUE, PURPLE, GREY] = ['38;5;130', '38;5;28', '38;5;31', '38;5;133', '38;5;243'];

const CODES: Record<string, [on: string, off: string] | undefined> = {
  number: [ORANGE, '39'],
  bigint: [ORANGE, '39'],
  boolean: [ORANGE, '39'],
  string: [GREEN, '39'],
  symbol: [GREEN, '39'],
  special: [BLUE, '39'],
  date: [PURPLE, '39'],
  regexp: [PURPLE, '39'],
  undefined: [GREY, '39'],
  null: ['1', '22'],
  module: ['4', '24'],
};

// util.inspect measures a line without its colours only if each is one or two digits. So it paints with these
// placeholders, from 60 up, and `finish` swaps them for the real codes.
const FIRST_PLACEHOLDER = 60;
const STYLES = Object.keys(CODES);
const PLACEHOLDER_TABLES = {
  styles: { __proto__: null, ...Object.fromEntries(STYLES.map((style) => [style, style])) },
  colors: {
    __proto__: null,
    ...Object.fromEntries(STYLES.map((style, index) => [style, [FIRST_PLACEHOLDER + index, CODES[style]?.[1]]])),
  },
};

/* eslint-disable no-control-regex -- these match colour codes */
const PAINT = /\x1b\[([\d;]+)m/;
const PLACEHOLDER = /\x1b\[([67]\d)m/g;
/* eslint-enable no-control-regex */

export function paint(text: string, style: string): string {
  const codes = CODES[style];
  return codes ? `\x1b[${codes[0]}m${text}\x1b[${codes[1]}m` : text;
}

export function paintPlaceholder(text: string, style: string): string {
  const codes = CODES[style];
  return codes ? `\x1b[${FIRST_PLACEHOLDER + STYLES.indexOf(style)}m${text}\x1b[${codes[1]}m` : text;
}

export interface ColorTables {
  styles: unknown;
  colors: unknown;
}

export function currentTables(): ColorTables {
  return { styles: inspect.styles, colors: inspect.colors };
}

/** util.inspect takes its colours from two global tables and from nowhere else, so they are swapped for the call. */
export function withTables<Result>(work: () => Result, tables: ColorTables = PLACEHOLDER_TABLES): Result {
  const install = ({ styles, colors }: ColorTables): boolean =>
    set(inspect, 'styles', styles) && set(inspect, 'colors', colors);
  const before = currentTables();
  install(tables);
  try {
    return work();
  } finally {
    install(before);
  }
}

/** Makes text safe, gives it its real colours, and cuts it to `limit` visible characters. */
export function finish(text: string, colors: boolean, limit: number): { text: string; isCut: boolean } {
  const real = (_: string, code: string): string => `\x1b[${CODES[STYLES[+code - FIRST_PLACEHOLDER] ?? '']?.[0]}m`;
  const parts = colors ? text.replace(PLACEHOLDER, real).split(PAINT) : [text];
  let result = '';
  let room = limit;
  for (let index = 0; index < parts.length; index += 2) {
    const part = printable(parts[index] as string);
    if (part.length > room) return { text: `${result}${head(part, room)}${colors ? '\x1b[0m' : ''}…`, isCut: true };
    room -= part.length;
    result += index + 1 < parts.length ? `${part}\x1b[${parts[index + 1]}m` : part;
  }
  return { text: result, isCut: false };
}

/** The first `length` characters, or one fewer where that would split a surrogate pair. */
export function head(text: string, length: number): string {
  const last = text.charCodeAt(length - 1);
  return text.slice(0, last >= 0xd800 && last <= 0xdbff ? length - 1 : length);
}
