import { inspect, types } from 'node:util';
import { printable } from '../support/printable';

export interface FormatOptions {
  colors: boolean;
  width: number;
  style: 'normal' | 'full' | 'line' | 'brief';
}

const DEPTHS = { normal: 2, full: 100, line: 2, brief: -1 };

export function formatValue(value: unknown, { width, style }: FormatOptions): { text: string; isCut: boolean } {
  const isOneLine = style === 'line' || style === 'brief';
  const text = printable(inspect(value, { depth: DEPTHS[style], breakLength: isOneLine ? Infinity : width }));
  const limit = style === 'brief' ? 40 : style === 'line' ? Math.max(width, 400) : 100_000;
  const shown = isOneLine ? text.replace(/\n\s*/g, ' ') : text;
  return shown.length > limit ? { text: `${shown.slice(0, limit)}…`, isCut: true } : { text: shown, isCut: false };
}

export function describeThrown(value: unknown): string {
  if (types.isNativeError(value)) return printable(`${value.name}: ${value.message}`);
  return formatValue(value, { colors: false, width: 400, style: 'line' }).text;
}
