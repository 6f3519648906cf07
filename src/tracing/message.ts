import { messageOf } from '../support/errors';
import { lazy } from '../support/lazy';
import { hasParts, loadPart } from '../support/library/installed';
import { plainFormat } from '../support/library/plain-format';
import type * as Values from '../values';

const MAX_LINE_LENGTH = 10_000;

const format = lazy(() => loadPart<Pick<typeof Values, 'formatValue' | 'describeThrown'>>('tracing-format'));

/** The parts, or those of a lone list, joined by spaces. A function stands for what it returns. Never throws. */
export function textOfMessage(parts: unknown[]): string {
  const [first] = parts;
  return (parts.length === 1 && Array.isArray(first) ? first : parts).map(textOfPart).join(' ');
}

function textOfPart(part: unknown): string {
  let value: unknown;
  try {
    value = typeof part === 'function' ? (part as () => unknown)() : part;
  } catch (error) {
    return `<threw ${hasParts ? format().describeThrown(error) : messageOf(error)}>`;
  }
  if (typeof value === 'string') return value;
  if (!hasParts) return plainFormat(value);
  return format().formatValue(value, { style: 'line', width: MAX_LINE_LENGTH, colors: false }).text;
}
