import { loadBundle } from '../support/bundles';
import { lazy } from '../support/lazy';
import type * as Format from '../values/format';

const MAX_LINE_LENGTH = 10_000;

const format = lazy(() => loadBundle<typeof Format>('tracing-format'));

/** A list is joined by spaces, and a function stands for what it returns. Never throws. */
export function textOfMessage(message: unknown): string {
  return Array.isArray(message) ? message.map(textOfPart).join(' ') : textOfPart(message);
}

function textOfPart(part: unknown): string {
  let value: unknown;
  try {
    value = typeof part === 'function' ? (part as () => unknown)() : part;
  } catch (error) {
    return `<threw ${format().describeThrown(error)}>`;
  }
  if (typeof value === 'string') return value;
  return format().formatValue(value, { style: 'line', width: MAX_LINE_LENGTH, colors: false }).text;
}
