import { lastAtOrBefore } from '../../sources';
import { CodeScanner } from '../language/code-scanner';

/** Deeper nesting is not followed. */
const MAX_DEPTH = 20;

/** Says what a line starts inside of, as the shortest code that opens the same: a comment, a template or nothing. */
export class LineOpenings {
  private readonly scanner: CodeScanner;
  /** From each offset on, up to the next. */
  private readonly changes = [{ offset: 0, opening: '' }];
  /** What the code between tokens is inside of. */
  private around = '';

  constructor(private readonly text: string) {
    this.scanner = new CodeScanner(text);
  }

  /** Scans no further than it has to, and no part twice. */
  at(lineStart: number): string {
    while (this.scanner.offset < lineStart && !this.scanner.isDone) this.scanToken();
    return this.changes[lastAtOrBefore(this.changes, lineStart, ({ offset }) => offset)]?.opening ?? '';
  }

  private scanToken(): void {
    const { scanner, text } = this;
    const start = scanner.offset;
    const kind = scanner.next();
    if (kind === 'comment' && text[start + 1] === '*') this.note(start + 1, '/* ');
    else if (kind === 'string' && /[\r\n]/.test(text.slice(start, scanner.offset)))
      this.note(start + 1, text.charAt(start));
    else if (kind === 'template') {
      const isOpen = text.endsWith('${', scanner.offset) && scanner.open.at(-1) === '${';
      this.note(start + 1, `${this.substitutions(isOpen ? -1 : undefined)}\``);
    }
    if (kind === 'template' || (kind === 'punctuation' && this.around !== '')) this.around = this.substitutions();
    this.note(scanner.offset, this.around);
  }

  /** The open substitutions, and the braces in them. */
  private substitutions(end?: number): string {
    const open = this.scanner.open.slice(-MAX_DEPTH, end);
    const inner = open.includes('${') ? open.slice(open.indexOf('${')) : [];
    return inner.map((bracket) => (bracket === '${' ? '`${' : bracket === '{' ? '{' : '')).join('');
  }

  private note(offset: number, opening: string): void {
    if (opening !== this.changes.at(-1)?.opening) this.changes.push({ offset, opening });
  }
}
