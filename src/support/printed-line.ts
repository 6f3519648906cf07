import { basename } from 'node:path';
import { printable } from './printable';

export interface DisplayValue {
  id: number;
  expression: string;
  /** Empty while the expression's names are out of scope. */
  text: string;
}

/** What a running program prints on the debugger's behalf. Both sides must be able to put it into words. */
export interface PrintedLine {
  type: 'trace' | 'log';
  file: string;
  line: number;
  text: string;
  displays?: DisplayValue[];
}

export function formatDisplay({ id, expression, text }: DisplayValue): string {
  return `${id}: ${printable(expression)} =${text === '' ? '' : ' '}${text}\n`;
}

export function formatPrintedLine({ type, file, line, text, displays }: PrintedLine, useBasename: boolean): string {
  const place = `${printable(useBasename ? basename(file) : file)}:${line}`;
  const head = type === 'trace' ? `Tracing: ${place} ${text}\n` : `${place}: ${text}\n`;
  return displays ? head + displays.map(formatDisplay).join('') : head;
}
