import { printable } from '../support/printable';
import { REPL_OPTIONS } from './custom-inspect';
import { errorHeading, headingText, isError } from './error-text';
import { withInternals } from './internals';
import { inspect, isObject } from './intrinsics';
import { chainOf } from './lookup';
import { finish, head, paint } from './palette';
import { clip } from './primitive';
import { type Bounds, Printer } from './printer';
import { summaryOf } from './summaries';

export interface FormatOptions {
  colors: boolean;
  width: number;
  /** `glance` is `line`, with less of a large object. `text` is `line`, with no quotes around a string. */
  style: 'normal' | 'full' | 'line' | 'text' | 'glance' | 'brief';
}

interface Formatted {
  text: string;
  isCut: boolean;
}

const MIN_LINE_LENGTH = 400;
const BRIEF_LENGTH = 40;
const SUMMARY_LENGTH = 80;
const GLANCE_LENGTH = 200;
const GLANCE_ITEMS = 6;
const THROWN_LENGTH = 2000;
// Text that util.inspect would only put between single quotes.
const PLAIN_TEXT = /^[ -&(-[\]-~]*$/;

const NORMAL: Bounds = {
  depth: 2,
  items: 100,
  stringLength: 10_000,
  bufferBytes: 50,
  characters: 50_000,
  seconds: 1,
  isOneLine: false,
  isDepthACut: false,
};

const FULL: Bounds = {
  depth: 200,
  items: 10_000,
  stringLength: 1_000_000,
  bufferBytes: 10_000,
  characters: 1_000_000,
  seconds: 3,
  isOneLine: false,
  isDepthACut: true,
};

/** Prints a value as Node's REPL does, within bounds. It runs no getter and no trap, and never throws. */
export function formatValue(value: unknown, options: FormatOptions): Formatted {
  if (options.style === 'text' && typeof value !== 'string') return formatValue(value, { ...options, style: 'line' });
  if (options.style === 'text') {
    const text = clip(value as string, NORMAL.stringLength);
    return { text: printable(text), isCut: text !== value };
  }
  const simple = simpleText(value, options);
  if (simple !== undefined) {
    return { text: options.colors ? paint(simple, value === null ? 'null' : typeof value) : simple, isCut: false };
  }
  try {
    if (typeof value === 'string' && options.style === 'brief') return briefString(value, options.colors);
    const { bounds, limit } = boundsOf(options);
    if (options.style === 'glance' && isObject(value)) {
      const whole = print(value, bounds, GLANCE_LENGTH, options);
      const few = {
        ...bounds,
        depth: 0,
        items: GLANCE_ITEMS,
        stringLength: BRIEF_LENGTH,
      };
      return whole.isCut ? { ...print(value, few, GLANCE_LENGTH, options), isCut: true } : whole;
    }
    const isSummed = options.style === 'brief' && isObject(value) && summaryOf(value) !== undefined;
    return isSummed
      ? print(value, { ...bounds, stringLength: 2 * SUMMARY_LENGTH }, SUMMARY_LENGTH, options)
      : print(value, bounds, limit, options);
  } catch (error) {
    // The stack can be all but used up, or the program can have broken a built-in that printing needs.
    const cause = isObject(error) ? headingText(errorHeading(chainOf(error))) : typeof error;
    return { text: `<could not be printed: ${printable(head(cause, 200))}>`, isCut: false };
  }
}

function print(value: unknown, bounds: Bounds, limit: number, { colors, width }: FormatOptions): Formatted {
  const printer = new Printer(bounds, colors, width);
  const { text, isCut } = finish(
    withInternals(() => printer.print(value)),
    colors,
    limit,
  );
  return { text, isCut: isCut || printer.isCut };
}

/** `TypeError: message`, or the printed value when something other than an error was thrown. */
export function describeThrown(value: unknown): string {
  const chain = isObject(value) ? chainOf(value) : [];
  if (isError(chain)) return printable(clip(headingText(errorHeading(chain)), THROWN_LENGTH));
  return formatValue(value, { colors: false, width: MIN_LINE_LENGTH, style: 'line' }).text;
}

/** The values that tracing prints on every line need none of the machinery. */
function simpleText(value: unknown, { style }: FormatOptions): string | undefined {
  if (typeof value === 'number') return value === 0 && 1 / value < 0 ? '-0' : `${value}`;
  if (typeof value === 'boolean' || value === undefined || value === null) return `${value}`;
  const longest = style === 'brief' ? BRIEF_LENGTH - 2 : MIN_LINE_LENGTH - 2;
  return typeof value === 'string' && value.length <= longest && PLAIN_TEXT.test(value) ? `'${value}'` : undefined;
}

function briefString(value: string, colors: boolean): Formatted {
  const quote = (text: string): string => printable(inspect(text, { ...REPL_OPTIONS, breakLength: Infinity }));
  let kept = head(value, BRIEF_LENGTH);
  let text = quote(kept);
  while (text.length > BRIEF_LENGTH) text = quote(`${(kept = head(kept, kept.length - 1))}…`);
  return { text: colors ? paint(text, 'string') : text, isCut: kept.length < value.length };
}

/** The bounds of the walk, and the length at which the text is cut whatever the walk made of them. */
function boundsOf({ style, width }: FormatOptions): { bounds: Bounds; limit: number } {
  if (style === 'normal') return { bounds: NORMAL, limit: 4 * NORMAL.characters };
  if (style === 'full') return { bounds: FULL, limit: 4 * FULL.characters };
  const limit = style === 'brief' ? BRIEF_LENGTH : Math.min(Math.max(width, MIN_LINE_LENGTH), FULL.characters);
  const depth = style === 'brief' ? -1 : NORMAL.depth;
  const own = { depth, stringLength: limit, characters: 4 * limit + 1000, summarises: style !== 'line' };
  return { bounds: { ...NORMAL, ...own, isOneLine: true }, limit };
}
