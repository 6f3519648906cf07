import { stripVTControlCharacters } from 'node:util';

/** Collects any amount of text, and keeps its start and its end. */
export class Excerpt {
  private head = '';
  private tail = '';
  private dropped = 0;

  constructor(
    private readonly headLength: number,
    private readonly tailLength: number,
  ) {}

  add(text: string): void {
    const room = this.headLength - this.head.length;
    this.head += text.slice(0, room);
    const tail = this.tail + text.slice(room);
    this.dropped += Math.max(0, tail.length - this.tailLength);
    this.tail = tail.slice(-this.tailLength);
  }

  /** Empties it. Undefined if there was nothing. */
  take(): string | undefined {
    const gap = this.dropped > 0 ? `\n[… ${this.dropped} characters left out …]\n` : '';
    const text = stripVTControlCharacters(this.head + gap + this.tail).trimEnd();
    [this.head, this.tail, this.dropped] = ['', '', 0];
    // A cut may have gone through a character.
    return text === '' ? undefined : Buffer.from(text).toString();
  }
}

export function clipped(text: string, length: number): string {
  return text.length > length ? `${Buffer.from(text.slice(0, length - 1)).toString()}…` : text;
}
