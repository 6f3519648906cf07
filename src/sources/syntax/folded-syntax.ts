// A tree takes a hundred times the size of its text. So in a large file the body of a function is parsed only when its
// statements are first read. To whoever reads it, the tree is the one that `parse` gives.
import type * as Oxc from 'oxc-parser';
import { lazy } from '../../support/lazy';
import { lastAtOrBefore, type Span } from '../text/lines';
import { outlineOf } from './outline';
import {
  childrenOf,
  type FunctionNode,
  isFunction,
  type Language,
  type Node,
  parse,
  parseAs,
  type Syntax,
} from './syntax';

/** How much text is parsed whole, in all files together. Many small files weigh as much as a large one. */
const MOST_UNFOLDED = 100_000;
/** About how much text the parser gets at a time. It needs several times the size of the tree while it works. */
const PIECE = 16_000;

type Statements = Oxc.Program['body'];
type Kind = Pick<FunctionNode, 'async' | 'generator'>;

const texts = new WeakMap<Oxc.Program, string>();
let unfolded = 0;

/** As `parse`, but JavaScript is folded once there is much of it. */
export function parseFile(text: string, language: Language): Syntax {
  if (unfolded + text.length > MOST_UNFOLDED && !language.startsWith('ts')) return parseFolded(text, language);
  unfolded += text.length;
  return parse(text, language);
}

export function parseFolded(text: string, language: Language, pieceSize = PIECE): Syntax {
  for (const sourceType of ['commonjs', 'module'] as const) {
    const reader = new Reader(text, language, sourceType, pieceSize);
    const top = reader.read({ start: 0, end: text.length });
    if (!top) continue;
    const { program } = top;
    texts.set(program, text);
    const errors = lazy(() => (top.folded.every((body) => body.isSound()) ? [] : parse(text, language).errors));
    return {
      program,
      get errors() {
        return errors();
      },
    };
  }
  return parse(text, language);
}

/** The text of a program whose functions are folded. A walk through all of such a program is costly. */
export function foldedTextOf(program: Oxc.Program): string | undefined {
  return texts.get(program);
}

class FoldedBody implements Span {
  readonly type = 'BlockStatement';
  parent: Node | undefined;
  private statements?: Statements;

  constructor(
    readonly start: number,
    readonly end: number,
    private readonly owner: Kind,
    private readonly reader: Reader,
  ) {}

  get body(): Statements {
    return (this.statements ??= this.read()?.program.body ?? this.reader.readWhole(this.inside, this.owner));
  }

  /** Whether it parses with no error. Nothing is kept. */
  isSound(): boolean {
    return this.read()?.folded.every((body) => body.isSound()) ?? false;
  }

  private get inside(): Span {
    return { start: this.start + 1, end: this.end - 1 };
  }

  private read(): Part | undefined {
    return this.reader.read(this.inside, this.owner);
  }
}

interface Part {
  /** Its statements are those of the part, even if that is inside a function. */
  program: Oxc.Program;
  folded: FoldedBody[];
}

class Reader {
  constructor(
    private readonly text: string,
    private readonly language: Language,
    private readonly sourceType: 'commonjs' | 'module',
    private readonly pieceSize: number,
  ) {}

  /** The statements of the program, or of the function `owner`. Undefined if the parser finds fault with them. */
  read(span: Span, owner?: Kind): Part | undefined {
    let whole: Part | undefined;
    for (const piece of this.piecesOf(span)) {
      const part = this.readPiece(piece, piece.bodies, owner);
      if (!part?.isClean) return undefined;
      const { body } = part.program;
      if (piece.end < span.end && body.at(-1)?.end !== piece.end) return undefined;
      if (!whole) {
        whole = part;
        continue;
      }
      for (const statement of body.slice(1)) whole.program.body.push(statement);
      for (const folded of part.folded) whole.folded.push(folded);
      whole.program.end = span.end;
    }
    return whole;
  }

  /** What the parser makes of a function's statements, in spite of any errors. */
  readWhole(span: Span, owner: Kind): Statements {
    return this.readPiece(span, [], owner).program.body;
  }

  /** Each but the first starts with the semicolon that ends the one before, so a string there is no directive. */
  private piecesOf(span: Span): (Span & { bodies: Span[] })[] {
    if (span.end - span.start < this.pieceSize / 8) return [{ ...span, bodies: [] }];
    const { bodies, semicolons } = outlineOf(this.text, span);
    const pieces = [];
    let [start, first, next, hidden] = [span.start, 0, 0, 0];
    for (const semicolon of semicolons) {
      for (let body = bodies[next]; body && body.start < semicolon; body = bodies[++next]) hidden += hiddenBy(body);
      if (semicolon - start - hidden < this.pieceSize) continue;
      pieces.push({ start, end: semicolon + 1, bodies: bodies.slice(first, next) });
      [start, first, hidden] = [semicolon, next, 0];
    }
    return [...pieces, { start, end: span.end, bodies: bodies.slice(first) }];
  }

  /** Parses the span with `{}` for each of the bodies. One that turns out to be no function's is put back. */
  private readPiece(span: Span, bodies: Span[], owner: Kind | undefined): Part & { isClean: boolean } {
    const head = owner ? `${owner.async ? 'async ' : ''}function${owner.generator ? '*' : ''} f(){` : '';
    const { code, marks } = abridge(this.text, span, bodies, head);
    const { program, errors } = parseAs(owner ? `${code}}` : code, this.language, this.sourceType);
    const [wrapper] = program.body;
    const inner = wrapper?.type === 'FunctionDeclaration' && wrapper.end > code.length ? wrapper.body?.body : undefined;
    if (owner) program.body = inner ?? [];
    const markBefore = (offset: number): Mark | undefined => marks[lastAtOrBefore(marks, offset - 1, ({ at }) => at)];
    const restored = (offset: number): number => offset + (markBefore(offset)?.shift ?? span.start - head.length);
    const folded = new Map<Span, FoldedBody>();
    const waiting: Node[] = [program];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      for (const child of childrenOf(node)) waiting.push(child);
      if (isFunction(node) && node.body?.type === 'BlockStatement') {
        const mark = markBefore(node.body.start + 1);
        if (mark?.at === node.body.start) {
          const body = new FoldedBody(mark.body.start, mark.body.end, node, this);
          folded.set(mark.body, body);
          node.body = body;
        }
      }
      node.start = restored(node.start);
      node.end = restored(node.end);
    }
    const isClean = errors.length === 0 && (!owner || inner !== undefined);
    if (!isClean || folded.size === bodies.length) return { program, folded: [...folded.values()], isClean };
    return this.readPiece(
      span,
      bodies.filter((body) => folded.has(body)),
      owner,
    );
  }
}

/** Where a body's `{}` is in abridged code, and what to add to the offsets behind that. */
interface Mark {
  body: Span;
  at: number;
  shift: number;
}

function abridge(text: string, span: Span, bodies: Span[], head: string): { code: string; marks: Mark[] } {
  let [code, from] = [head, span.start];
  const marks = bodies.map((body) => {
    code += `${text.slice(from, body.start)}{}`;
    from = body.end;
    return { body, at: code.length - 2, shift: body.end - code.length };
  });
  return { code: code + text.slice(from, span.end), marks };
}

function hiddenBy({ start, end }: Span): number {
  return end - start - '{}'.length;
}
