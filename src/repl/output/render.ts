import { basename } from 'node:path';
import type { Listing, NamedValue, Report, Settings, ShownRow } from '../../commands';
import { formatDisplay } from '../../protocol';
import { nearPath } from '../../support/platform/paths';
import { printable } from '../../support/printable';
import { highlightLines } from './highlight';

export interface Style {
  settings: Settings;
  colors: boolean;
  /** The column of the stop, for a line that is too long to show whole. */
  column?: number;
}

const LONGEST_LINE = 400;

export function shownPath(path: string, settings: Settings): string {
  if (settings.basename) return basename(path);
  return settings.fullpath ? path : nearPath(path);
}

/** Whole lines, safe to write to a terminal. */
export function render(report: Report, style: Style): string {
  switch (report.kind) {
    case 'text':
      return report.text === '' ? '' : `${printable(report.text)}\n`;
    case 'value':
      return `${report.text}\n`;
    case 'listing':
      return renderListing(report, style);
    case 'backtrace':
      return report.rows.map((row) => renderRow(row, style)).join('');
    case 'variables':
      return report.variables.map((variable) => `${renderVariable(variable)}\n`).join('');
    case 'displays':
      return report.displays.map(formatDisplay).join('');
  }
}

function renderListing({ file, first, last, current }: Listing, { settings, colors, column = 1 }: Style): string {
  const currentText = current === undefined ? undefined : file.line(current);
  let isCut = false;
  const cut = (line: string): string => {
    if (line.length <= LONGEST_LINE) return printable(line);
    isCut = true;
    const start = line === currentText ? Math.max(0, column - 1 - LONGEST_LINE / 4) : 0;
    return `${start > 0 ? '…' : ''}${printable(line.slice(start, start + LONGEST_LINE))}${start + LONGEST_LINE < line.length ? '…' : ''}`;
  };
  const texts = colors
    ? highlightLines(file, first, last, cut)
    : Array.from({ length: last - first + 1 }, (_, index) => cut(file.line(first + index)));
  const digits = String(last).length;
  const rows = texts.map((text, index) => {
    const head = `${first + index === current ? '=>' : '  '} ${String(first + index).padStart(digits)}:`;
    return `${colors && first + index === current ? `\x1b[1m${head}\x1b[22m` : head} ${text}\n`;
  });
  const note = isCut ? `(long lines are cut to ${LONGEST_LINE} characters: "edit" shows them whole)\n` : '';
  return `[${first}, ${last}] in ${printable(shownPath(file.path, settings))}\n${rows.join('')}${note}`;
}

function renderRow(row: ShownRow, { settings }: Style): string {
  if ('heading' in row) return `    -- ${printable(row.heading.split('\n')[0] ?? '')} --\n`;
  if ('folded' in row) {
    const { folded, from } = row;
    const [count, numbers] =
      folded === 1 ? ['1 frame', `#${from}`] : [`${folded} frames`, `#${from} to #${from + folded - 1}`];
    return `    ... ${count} in ${printable(row.in.join(', ') || 'Node or generated code')} (${numbers})\n`;
  }
  const list = row.arguments ? `(${row.arguments.map(({ name, value }) => `${name}=${value}`).join(', ')})` : '';
  const place = printable(`${shownPath(row.file, settings)}:${row.line}`);
  const locals = (row.locals ?? []).map((variable) => `          ${renderVariable(variable)}\n`);
  return `${row.isSelected ? '-->' : '   '} ${`#${row.index}`.padEnd(3)} ${printable(row.function)}${list} at ${place}\n${locals.join('')}`;
}

function renderVariable({ name, value }: NamedValue): string {
  return `${printable(name)} = ${value}`;
}
