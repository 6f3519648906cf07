import { createInterface, type Interface } from 'node:readline/promises';
import { Readable } from 'node:stream';
import { printable } from '../../../support/printable';
import type { Key } from '../../../terminal';

/** A readline that is fed by hand and draws nothing. */
export function detachedReadline(output?: { columns: number }): Interface {
  const input = new Readable({ read: () => undefined });
  const readline = createInterface({ input, terminal: true, historySize: 0, prompt: '' });
  return output ? Object.defineProperty(readline, 'columns', { get: () => output.columns }) : readline;
}

/**
 * The text being typed, with readline's editing keys: moving, deleting, killing, yanking and undoing. Drawing is left
 * to others, because readline's way with several lines differs between versions of Node.
 */
export class EditBuffer {
  private readonly readline = detachedReadline();

  get text(): string {
    return this.readline.line;
  }

  get cursor(): number {
    return this.readline.cursor;
  }

  set(text: string, cursor = text.length): void {
    Object.assign(this.readline, { line: text, cursor });
  }

  /** Inserts at the cursor, in place of the `replaced` characters before it. */
  insert(text: string, replaced = 0): void {
    const before = this.text.slice(0, this.cursor - replaced) + printable(text.replace(/\r\n?/g, '\n'));
    this.set(before + this.text.slice(this.cursor), before.length);
  }

  edit(key: Key): void {
    this.readline.write(key.text ?? '', key);
  }

  /** Empties the text, and what could be undone. */
  clear(): void {
    this.set('');
    this.readline.write('', { name: 'return' });
  }

  /** Moves the cursor to the line above or below. False if there is none. */
  moveByLine(step: -1 | 1): boolean {
    const lines = this.text.split('\n');
    const before = this.text.slice(0, this.cursor).split('\n');
    const target = before.length - 1 + step;
    const line = lines[target];
    if (line === undefined) return false;
    const start = lines.slice(0, target).reduce((sum, { length }) => sum + length + 1, 0);
    const column = Array.from(before.at(-1) ?? '').length;
    this.set(this.text, start + Array.from(line).slice(0, column).join('').length);
    return true;
  }
}
