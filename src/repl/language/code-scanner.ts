// Finds the strings, templates, regexes, comments and brackets in text that need not be valid code. A parser gives up
// on a debugger command, and takes too long over a large file for the sake of ten lines.

export type TokenKind = 'space' | 'comment' | 'word' | 'string' | 'template' | 'regex' | 'punctuation';

const BEFORE_OPERAND = new Set(
  'await case delete do else if in instanceof new of return throw typeof void yield'.split(' '),
);
const BEFORE_CONDITION = new Set(['if', 'while', 'for']);
const OPENERS: Record<string, string> = { ')': '(', ']': '[', '}': '{' };

function isSpace(character: string): boolean {
  return character === ' ' || (character !== '' && (character < ' ' || character > '~') && character.trim() === '');
}

function isLineBreak(character: string): boolean {
  return character === '\n' || character === '\r';
}

function isWordPart(character: string): boolean {
  if (character > '~') return !isSpace(character);
  const isLetter = (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
  return isLetter || (character >= '0' && character <= '9') || character === '_' || character === '$';
}

export class CodeScanner {
  /** Where the next token starts. */
  offset = 0;
  /** The brackets that are open, outermost first. A template's substitution is `${`. */
  readonly open: string[] = [];
  /** Whether a slash would start a regex here, and not divide. */
  expectsOperand = true;
  /** For each open parenthesis, whether a statement follows it. */
  private readonly conditions: boolean[] = [];
  /** The last token, if it is a word that is no property name, or punctuation. */
  private previous = '';

  constructor(private readonly text: string) {}

  get isDone(): boolean {
    return this.offset >= this.text.length;
  }

  /** Passes one token. A template is one token for each stretch of text between its substitutions. */
  next(): TokenKind {
    const start = this.offset;
    const kind = this.pass(this.at(start));
    if (kind === 'space' || kind === 'comment') return kind;
    const isName = kind === 'punctuation' || (kind === 'word' && this.previous !== '.');
    this.previous = isName ? this.text.slice(start, this.offset) : '';
    if (kind === 'word') this.expectsOperand = BEFORE_OPERAND.has(this.previous);
    else if (kind === 'string' || kind === 'regex') this.expectsOperand = false;
    return kind;
  }

  /** Passes one character that means nothing here, such as a slash in a path. */
  skip(): void {
    this.offset++;
    this.previous = '/';
  }

  /** The end of the regex that starts at the next character, if a whole one does. */
  endOfRegex(): number | undefined {
    let isInClass = false;
    for (let index = this.offset + 1; index < this.text.length && !isLineBreak(this.at(index)); index++) {
      const character = this.at(index);
      if (character === '\\') index++;
      else if (character === '[' || character === ']') isInClass = character === '[';
      else if (character === '/' && !isInClass) {
        const end = this.endOfRun(index + 1, isWordPart);
        return [...this.text.slice(index + 1, end)].every((flag) => 'dgimsuvy'.includes(flag)) ? end : undefined;
      }
    }
    return undefined;
  }

  private at(index: number): string {
    return this.text.charAt(index);
  }

  private endOfRun(start: number, belongs: (character: string) => boolean): number {
    let end = start;
    while (end < this.text.length && belongs(this.at(end))) end++;
    return end;
  }

  private passTo(end: number, kind: TokenKind): TokenKind {
    this.offset = Math.min(end, this.text.length);
    return kind;
  }

  private pass(first: string): TokenKind {
    if (isSpace(first)) return this.passTo(this.endOfRun(this.offset, isSpace), 'space');
    if (isWordPart(first)) return this.passTo(this.endOfRun(this.offset, isWordPart), 'word');
    if (first === '`') return this.passTemplate();
    if (first === '}' && this.open.at(-1) === '${') {
      this.open.pop();
      return this.passTemplate();
    }
    // Straight after a name, a quote is an apostrophe, as in a file's name or in JSX text.
    const followsName = !this.expectsOperand && isWordPart(this.at(this.offset - 1));
    if ((first === '"' || first === "'") && !followsName) return this.passString(first);
    return (first === '/' && this.passSlash()) || this.passPunctuation(first);
  }

  private passSlash(): TokenKind | undefined {
    const second = this.at(this.offset + 1);
    if (second === '/') {
      const end = this.endOfRun(this.offset, (character) => !isLineBreak(character));
      return this.passTo(end, 'comment');
    }
    if (second === '*') {
      const close = this.text.indexOf('*/', this.offset + 2);
      return this.passTo(close < 0 ? Infinity : close + 2, 'comment');
    }
    const isInTag = this.at(this.offset - 1) === '<' || (second === '>' && this.previous === '}');
    const end = this.expectsOperand && !isInTag ? this.endOfRegex() : undefined;
    return end === undefined ? undefined : this.passTo(end, 'regex');
  }

  /** One that is not closed ends with its line. */
  private passString(quote: string): TokenKind {
    let index = this.offset + 1;
    for (; index < this.text.length && this.at(index) !== quote && !isLineBreak(this.at(index)); index++) {
      if (this.at(index) === '\\') index += this.text.startsWith('\r\n', index + 1) ? 2 : 1;
    }
    return this.passTo(this.at(index) === quote ? index + 1 : index, 'string');
  }

  private passTemplate(): TokenKind {
    let index = this.offset + 1;
    for (; index < this.text.length && this.at(index) !== '`'; index++) {
      if (this.at(index) === '\\') index++;
      else if (this.at(index) === '$' && this.at(index + 1) === '{') {
        this.open.push('${');
        this.expectsOperand = true;
        return this.passTo(index + 2, 'template');
      }
    }
    this.expectsOperand = false;
    return this.passTo(index + 1, 'template');
  }

  private passPunctuation(mark: string): TokenKind {
    const isDoubled = (mark === '+' || mark === '-') && this.at(this.offset + 1) === mark;
    // These come before or after an operand, and leave the expectation as it is.
    if (isDoubled || mark === '!') return this.passTo(this.offset + (isDoubled ? 2 : 1), 'punctuation');
    this.expectsOperand = mark !== ']';
    if (mark === '(') this.conditions.push(BEFORE_CONDITION.has(this.previous));
    if (mark === ')') this.expectsOperand = this.conditions.pop() ?? false;
    if (mark === '(' || mark === '[' || mark === '{') this.open.push(mark);
    else if (this.open.at(-1) === OPENERS[mark]) this.open.pop();
    return this.passTo(this.offset + 1, 'punctuation');
  }
}
