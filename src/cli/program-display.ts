/* eslint-disable no-control-regex -- terminal codes are this file's subject */

// Anything but text, colours and links: what moves the cursor, erases, or sets a mode.
const DRAWS = /\r(?!\n|$)|[\b]|\x1b(?!\[[\d;:]*m|\]8;|\\)/;
const LINE_OR_RISE = /\n|\x1b\[(\d*)([AF])/g;
// The pieces of one frame come closer together than this.
const QUIET_MS = 15;
const LONGEST_BURST = 64 * 1024;
const MOST_HELD = 4 * 1024 * 1024;

/**
 * Shows what the program writes to its terminal, and keeps it off the prompt. Lines of text appear above the prompt.
 * Drawing, such as a test runner's progress, waits until the prompt has gone. Text is in Latin-1, a byte to a character.
 */
export class ProgramDisplay {
  private isPrompting = false;
  private burst = '';
  private held = '';
  private timer?: NodeJS.Timeout;
  /** The rows between the last prompt and the cursor, until the program has drawn itself afresh below that. */
  private ownRows = Infinity;
  private hasHitPrompt = false;

  constructor(private readonly show: (text: string) => void) {}

  write(text: string): void {
    if (!this.isPrompting && this.held === '') return this.show(this.belowPrompt(text));
    this.burst += text;
    clearTimeout(this.timer);
    if (this.burst.length > LONGEST_BURST) this.flush();
    else this.timer = setTimeout(() => this.flush(), QUIET_MS);
  }

  flush(): void {
    const { burst } = this;
    clearTimeout(this.timer);
    this.burst = '';
    if (DRAWS.test(burst)) this.held += burst;
    else if (burst !== '') this.show(burst);
    if (this.held.length > MOST_HELD) this.showHeld();
  }

  promptOpens(): void {
    this.flush();
    this.isPrompting = true;
    [this.ownRows, this.hasHitPrompt] = [0, false];
  }

  /** Whoever has drawn during the prompt is not the stopped thread, and is held back through a step too. */
  promptCloses(): void {
    this.flush();
    this.isPrompting = false;
  }

  showHeld(): void {
    const text = this.held + this.burst;
    this.held = this.burst = '';
    if (text !== '') this.show(this.belowPrompt(text));
  }

  /** A program that goes up to erase its last frame would erase the listing, which has come in between. */
  private belowPrompt(text: string): string {
    if (this.ownRows === Infinity) return text;
    return text.replace(LINE_OR_RISE, (code, count: string, letter: string | undefined) => {
      if (letter === undefined) {
        this.ownRows = this.hasHitPrompt ? Infinity : this.ownRows + 1;
        return code;
      }
      const wanted = Number(count) || 1;
      const rows = Math.min(wanted, this.ownRows);
      this.ownRows -= rows;
      this.hasHitPrompt ||= rows < wanted;
      return rows > 0 ? `\x1b[${rows}${letter}` : letter === 'F' ? '\r' : '';
    });
  }
}
