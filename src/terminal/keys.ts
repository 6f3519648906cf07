import { EventEmitter } from 'node:events';
import { emitKeypressEvents, type Key as ReadlineKey } from 'node:readline';

export const MAX_INPUT_SIZE = 2 ** 20;

/** A key as readline names it. A paste is one key, named `paste`, or `long-paste` with no text if it is too long. */
export interface Key extends ReadlineKey {
  text?: string;
}

const PASTE_END = '\x1b[201~';

export function isCtrl(key: Key, letter: string): boolean {
  return key.ctrl === true && key.name === letter;
}

/** Enter arrives as CR in raw mode, and as NL if it was typed while the program had the terminal. Each is one Enter. */
export function isEnter(key: Key): boolean {
  return !key.meta && (key.name === 'return' || key.name === 'enter');
}

/** Whether the key stands for a character that can be typed into a line. */
export function isCharacter(key: Key): key is Key & { text: string } {
  return !key.ctrl && !key.meta && key.name !== 'paste' && /^\P{Cc}+$/u.test(key.text ?? '');
}

/** Turns bytes into keys, with readline's decoder. */
export class KeyDecoder {
  private readonly bytes = new EventEmitter();
  private paste: { bytes: number[]; tail: string } | undefined;

  constructor(private readonly onKey: (key: Key) => void) {
    emitKeypressEvents(this.bytes as NodeJS.ReadableStream);
    this.bytes.on('keypress', (text: string | undefined, key: ReadlineKey) => {
      if (key.name === 'paste-start') this.paste = { bytes: [], tail: '' };
      else onKey({ ...key, text });
    });
  }

  push(byte: number): void {
    const { paste } = this;
    if (!paste) {
      this.bytes.emit('data', Buffer.of(byte));
      return;
    }
    if (byte === 0x03) {
      // The way out of a paste whose end was lost.
      this.paste = undefined;
      this.push(byte);
      return;
    }
    if (paste.bytes.length <= MAX_INPUT_SIZE + PASTE_END.length) paste.bytes.push(byte);
    paste.tail = (paste.tail + String.fromCharCode(byte)).slice(-PASTE_END.length);
    if (paste.tail !== PASTE_END) return;
    this.paste = undefined;
    const pasted = Buffer.from(paste.bytes.slice(0, -PASTE_END.length));
    this.onKey(pasted.length > MAX_INPUT_SIZE ? { name: 'long-paste' } : { name: 'paste', text: pasted.toString() });
  }
}
