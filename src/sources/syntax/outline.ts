// A quick pass over JavaScript that finds where a large text can be taken apart. It only proposes: the parser must
// confirm where each body starts. From a true start the end is certain, as a body with a token that only a parser can
// tell from another is never proposed.
import type { Span } from '../text/lines';

export interface Outline {
  /** The outermost of what look like bodies of functions, with their braces. */
  bodies: Span[];
  /** The offsets of the semicolons that seem to end a statement of the outermost list. */
  semicolons: number[];
}

/** What a token says of the next one. After a `head`, as in `if (a)`, a statement starts. */
type Token = 'operator' | 'arrow' | 'dot' | 'head' | 'value' | 'parameters' | 'word' | 'unclear';

interface Bracket {
  kind: 'head' | 'parameters' | 'body' | 'substitution' | 'other';
  start: number;
  /** How many doubts there were when it opened. */
  doubts: number;
}

const BEFORE_OPERAND = new Set(
  'return typeof instanceof in void delete new throw case do else extends default'.split(' '),
);
const KEYWORD_OR_NAME = new Set(['of', 'yield', 'await']);
const BEFORE_HEAD = new Set(['if', 'while', 'for', 'with', 'switch', 'catch']);
const LINE_BREAKS = '\n\r\u2028\u2029';

/** `span` must hold a list of statements. */
export function outlineOf(text: string, span: Span): Outline {
  return new Scanner(text, span).scan();
}

function isWordCode(code: number): boolean {
  if (code > 127) return String.fromCharCode(code).trim() !== '';
  const lower = code | 32;
  // Besides letters and digits: `#`, `$`, `\` and `_`.
  return (
    (lower >= 97 && lower <= 122) ||
    (code >= 48 && code <= 57) ||
    code === 35 ||
    code === 36 ||
    code === 92 ||
    code === 95
  );
}

class Scanner {
  private readonly outline: Outline = { bodies: [], semicolons: [] };
  private readonly open: Bracket[] = [];
  private readonly end: number;
  private at: number;
  private last: Token = 'operator';
  private word = '';
  private isAfterBreak = false;
  private doubts = 0;
  /** The depth at which the next brace opens a class. */
  private classDepth = -1;
  private hasImportMeta = false;
  /** Until the first word, the statements may be directives, which have to stay together. */
  private hasWord = false;

  constructor(
    private readonly text: string,
    span: Span,
  ) {
    this.at = span.start;
    this.end = span.end;
  }

  scan(): Outline {
    const { text } = this;
    if (this.at === 0 && text.startsWith('#!')) this.skipLine();
    while (this.at < this.end) {
      const code = text.charCodeAt(this.at);
      if (code === 32 || code === 9) this.at++;
      else if (isWordCode(code)) this.took(this.readWord());
      else if (code < 32 || code > 127)
        this.isAfterBreak = LINE_BREAKS.includes(text.charAt(this.at++)) || this.isAfterBreak;
      else if (code !== 47 || !this.skipComment()) this.took(this.readSign(text.charAt(this.at++)));
    }
    return this.outline;
  }

  private took(token: Token): void {
    this.last = token;
    this.isAfterBreak = false;
  }

  private readWord(): Token {
    const { text, at: start, last } = this;
    while (this.at < this.end && isWordCode(text.charCodeAt(this.at))) this.at++;
    const word = text.slice(start, this.at);
    this.hasWord = true;
    // The braces of `\u{61}` would pass for a block.
    if (text[this.at] === '{' && word.endsWith('\\u')) this.doubts++;
    if (last === 'dot') {
      // It makes the file a module, so the parser must see one.
      if (word === 'meta' && this.word === 'import' && !this.hasImportMeta) {
        this.hasImportMeta = true;
        this.doubts++;
      }
      this.word = '';
      return 'value';
    }
    if (word === 'class') this.classDepth = this.open.length;
    if ((word === 'else' || word === 'while') && this.open.length === 0) this.withdrawSemicolon();
    if (word !== 'await' || last !== 'word' || this.word !== 'for') this.word = word;
    return 'word';
  }

  private withdrawSemicolon(): void {
    if (this.last === 'operator') this.outline.semicolons.pop();
  }

  private readSign(sign: string): Token {
    const { text, at, last, open } = this;
    switch (sign) {
      case '(':
        return this.enter(last === 'word' && BEFORE_HEAD.has(this.word) ? 'head' : 'parameters');
      case ')':
        return open.pop()?.kind === 'head' ? 'head' : 'parameters';
      case '[':
        return this.enter('other');
      case ']':
        open.pop();
        return 'value';
      case '{': {
        const isClass = this.classDepth === open.length;
        if (isClass) this.classDepth = -1;
        return this.enter(last === 'arrow' || (last === 'parameters' && !isClass) ? 'body' : 'other');
      }
      case '}':
        return this.leaveBraces();
      case ';':
        if (open.length === 0 && this.hasWord) this.outline.semicolons.push(at - 1);
        return 'operator';
      case '"':
      case "'":
        while (this.at < this.end && text[this.at] !== sign) this.at += text[this.at] === '\\' ? 2 : 1;
        this.at++;
        return 'value';
      case '`':
        return this.readTemplate();
      case '/':
        return this.expectsOperand() ? this.readRegExp() : 'operator';
      case '<':
        // JSX, or a comment of HTML.
        if (this.expectsOperand() || text.startsWith('!--', at)) this.doubts++;
        this.take('<');
        return 'operator';
      case '=':
        return this.take('>') ? 'arrow' : 'operator';
      case '+':
      case '-':
        if (text.startsWith('-->', at - 1)) this.doubts++;
        return this.take(sign) ? 'unclear' : 'operator';
      case '.':
        if (this.take('..')) return 'operator';
        // It may end a number, as in `1.`.
        if ('0123456789'.includes(text.charAt(at - 2)) && !isWordCode(text.charCodeAt(at))) this.doubts++;
        return 'dot';
      default:
        return 'operator';
    }
  }

  private take(signs: string): boolean {
    const isThere = this.text.startsWith(signs, this.at);
    if (isThere) this.at += signs.length;
    return isThere;
  }

  private enter(kind: Bracket['kind']): Token {
    this.open.push({ kind, start: this.at - 1, doubts: this.doubts });
    return 'operator';
  }

  private leaveBraces(): Token {
    const bracket = this.open.pop();
    if (bracket?.kind === 'substitution') return this.readTemplate();
    if (bracket?.kind === 'body' && bracket.doubts === this.doubts) {
      const { bodies } = this.outline;
      while ((bodies.at(-1)?.start ?? -1) > bracket.start) bodies.pop();
      bodies.push({ start: bracket.start, end: this.at });
    }
    return 'unclear';
  }

  /** Where the last token does not tell, this counts a doubt and gives the likelier answer. */
  private expectsOperand(): boolean {
    const { last, word } = this;
    if (last === 'operator' || last === 'arrow' || last === 'head') return true;
    if (last === 'word' && BEFORE_OPERAND.has(word)) return true;
    const mayBeKeyword = last === 'word' && KEYWORD_OR_NAME.has(word);
    // A line break may end a statement, as in `let a`.
    if (last === 'unclear' || mayBeKeyword || this.isAfterBreak) this.doubts++;
    return mayBeKeyword ? word !== 'of' : last === 'unclear' && !'+-'.includes(this.text.charAt(this.at - 2));
  }

  private readRegExp(): Token {
    for (let isInClass = false; this.at < this.end;) {
      const sign = this.text.charAt(this.at++);
      if (sign === '\\') this.at++;
      else if (sign === '[' || sign === ']') isInClass = sign === '[';
      else if ((sign === '/' && !isInClass) || sign === '\n') break;
    }
    while (this.at < this.end && isWordCode(this.text.charCodeAt(this.at))) this.at++;
    return 'value';
  }

  private readTemplate(): Token {
    while (this.at < this.end) {
      const sign = this.text.charAt(this.at++);
      if (sign === '\\') this.at++;
      else if (sign === '`') break;
      else if (sign === '$' && this.take('{')) return this.enter('substitution');
    }
    return 'value';
  }

  private skipComment(): boolean {
    const { text, at } = this;
    if (this.take('//')) this.skipLine();
    else if (this.take('/*')) {
      for (; this.at < this.end && !this.take('*/'); this.at++) {
        this.isAfterBreak ||= LINE_BREAKS.includes(text.charAt(this.at));
      }
    }
    return this.at > at;
  }

  private skipLine(): void {
    while (this.at < this.end && !LINE_BREAKS.includes(this.text.charAt(this.at))) this.at++;
  }
}
