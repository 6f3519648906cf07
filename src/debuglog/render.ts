import type * as Yaml from 'yaml';
import { lazy } from '../support/lazy';
import { clip, describeHugeBigInt, describeThrown, formatValue } from '../values';
import { compare } from './differences';
import { plainData } from './plain-data';
import type { Traced } from './scope/caller';

export { describeThrown };

const STYLES = ['pp', 'p', 's', 'json', 'yaml'] as const;
const MAX_LENGTH = 1_000_000;
const WIDTH = 100;

export type Style = (typeof STYLES)[number];

export interface TraceOptions {
  /** `pp` (the default) takes several lines, `p` one, and `s` is `String(value)`. */
  style?: Style;
  /** The most characters of the value to log. */
  max?: number;
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- only this style needs it
const yaml = lazy(() => require('yaml') as typeof Yaml);

/** Never throws, whatever the value does. */
export function render(value: unknown, style: Style, colors: boolean): string {
  if (style === 'pp') return formatValue(value, { style: 'full', width: WIDTH, colors }).text;
  if (style === 'p') return formatValue(value, { style: 'line', width: MAX_LENGTH, colors }).text;
  try {
    return clip(convert(value, style), MAX_LENGTH);
  } catch (error) {
    return `<could not be printed: ${describeThrown(error)}>`;
  }
}

function convert(value: unknown, style: 's' | 'json' | 'yaml'): string {
  if (style === 's') return (typeof value === 'bigint' ? describeHugeBigInt(value) : undefined) ?? String(value);
  const data = plainData(value);
  if (data === undefined) return 'undefined';
  return style === 'json' ? JSON.stringify(data, null, 2) : yaml().stringify(data, { lineWidth: 0 }).trimEnd();
}

/** What is wrong with the arguments of a call of `trace`, which plain JavaScript does not check. */
export function problemWith(expression: unknown, options: TraceOptions): string | undefined {
  const shown = (value: unknown): string => formatValue(value, { style: 'brief', width: WIDTH, colors: false }).text;
  if (typeof expression !== 'string' && typeof expression !== 'function') {
    return `it takes an expression, as in trace('x') or trace(() => x), not ${shown(expression)}`;
  }
  const { style = 'pp', max = 0, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) return `its options are style and max, not ${unknown}`;
  if (!STYLES.includes(style)) return `style must be one of ${STYLES.join(', ')}, not ${shown(style)}`;
  return typeof max === 'number' && max >= 0 ? undefined : `max must be a number from 0 up, not ${shown(max)}`;
}

export function traceEntry(traced: Traced, { style = 'pp', max }: TraceOptions, colors: boolean): string {
  const label = clip(traced.label, 10 * WIDTH);
  if ('refusal' in traced) return `${label} was not evaluated: ${traced.refusal}`;
  const doubt = traced.doubt === undefined ? '' : ` (${traced.doubt})`;
  if ('thrown' in traced) return `${label} threw ${describeThrown(traced.thrown)}${doubt}`;
  // A cut could fall inside a colour code.
  const whole = render(traced.value, style, colors && max === undefined);
  const text = max === undefined ? whole : clip(whole, Math.floor(max));
  // The first line of YAML must line up with the rest.
  return `${label} ==${style === 'yaml' && text.includes('\n') ? '\n' : ' '}${text}${doubt}`;
}

export function diffEntry(before: unknown, after: unknown, colors: boolean): string {
  const shown = (value: unknown): string => formatValue(value, { style: 'line', width: WIDTH, colors }).text;
  const { differences, isComplete } = compare(before, after);
  const lines = differences.map((difference) => {
    const place = difference.path === '' ? '' : `${difference.path}: `;
    if ('problem' in difference) return `${place}could not be compared: ${difference.problem}`;
    if (!('before' in difference)) return `${place}added ${shown(difference.after)}`;
    if (!('after' in difference)) return `${place}removed ${shown(difference.before)}`;
    return `${place}${shown(difference.before)} -> ${shown(difference.after)}`;
  });
  const count = `${lines.length === 0 ? 'no' : lines.length} difference${lines.length === 1 ? '' : 's'}`;
  return [`diff: ${count}${isComplete ? '' : ' so far, and the rest was not compared'}`, ...lines].join('\n');
}
