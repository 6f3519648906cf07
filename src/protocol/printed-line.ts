import { basename } from 'node:path';
import { printable } from '../support/printable';

export interface DisplayValue {
  id: number;
  expression: string;
  /** Empty while the expression's names are out of scope. */
  text: string;
}

/** What a running program prints on the debugger's behalf. Both sides must be able to put it into words. */
export type PrintedLine = LineEvent | WatchEvent;

export interface LineEvent {
  type: 'trace' | 'log';
  file: string;
  line: number;
  text: string;
  displays?: DisplayValue[];
}

/** A change that does not stop, or the end of a watch. */
export interface WatchEvent {
  type: 'watch';
  id: number;
  text: string;
  /** The line that made the change, if one did. */
  file?: string;
  line?: number;
}

export function formatDisplay({ id, expression, text }: DisplayValue): string {
  return `${id}: ${printable(expression)} =${text === '' ? '' : ' '}${text}\n`;
}

export function formatPrintedLine(printed: PrintedLine, useBasename: boolean): string {
  if (printed.type === 'watch') return `${printed.text}\n`;
  const { type, file, line, text, displays } = printed;
  const place = `${printable(useBasename ? basename(file) : file)}:${line}`;
  const head = type === 'trace' ? `Tracing: ${place} ${text}\n` : `${place}: ${text}\n`;
  return displays ? head + displays.map(formatDisplay).join('') : head;
}
