import { RECORD_LIMITS } from '../../protocol';
import { programGlobal } from '../../support/program-realm';
import { type Cell, isObject, SafeWeakMap, type Shape, ShapeCheck, shapeOf, withInternals } from '../../values';

// Rough sizes in bytes.
const COPY_SIZE = 400;
const CELL_SIZE = 80;
// V8 makes a shorter string whole. A longer one may be a slice that keeps a huge one alive.
const SHORTEST_SLICE = 13;
const LONG_STRING = 100;
const INNER_CELLS = 1000;

/** Stands in a record for one object or long string of the program, and does not keep that alive. */
export class Token {
  /** Shared by the lines that follow, for as long as nothing changes. */
  latest?: Copy;
}

/** One level of a value at one time. In the cells of its shape, tokens stand for the objects. */
export interface Copy {
  token: Token;
  content: Shape | string;
  size: number;
  /** The last line that has it. */
  lastLine: number;
}

/** Stands for what has no copy in any line. */
export const MISSING = new Token();

/** Copies the values of lines, and keeps count of the memory that they hold. */
export class Copier {
  size = 0;
  private readonly tokens = new SafeWeakMap<object, Token>();
  private readonly strings = new Map<string, Token>();
  private line = 0;
  private copies: Copy[] = [];
  /** The objects that the line has come to, each followed by its token, shallowest first. */
  private waiting: object[] = [];
  /** Of the object that is being copied. The variables are at 0. */
  private depth = 0;
  private readonly check = new ShapeCheck(RECORD_LIMITS.items, (value, kept) =>
    typeof value === 'object' || typeof value === 'function' || kept instanceof Token
      ? this.keep(value) === kept
      : Object.is(value, kept),
  );

  /** The shallowest objects come first, until the line's share is used up. */
  copy(line: number, values: unknown[]): { values: unknown[]; copies: Copy[] } {
    this.line = line;
    this.copies = [];
    this.depth = 0;
    const kept = values.map((value) => (value === MISSING ? value : this.keep(value)));
    if (this.waiting.length > 0) withInternals(() => this.copyWaiting());
    return { values: kept, copies: this.copies };
  }

  /** The line has left the record. Lines leave in the order in which they came. */
  release(line: number, copies: Copy[]): void {
    for (const copy of copies) {
      if (copy.lastLine !== line) continue;
      this.size -= copy.size;
      if (copy.token.latest === copy) copy.token.latest = undefined;
      if (typeof copy.content === 'string') this.strings.delete(copy.content);
    }
  }

  private copyWaiting(): void {
    const { waiting, line } = this;
    let objects = RECORD_LIMITS.innerObjects;
    let cells = INNER_CELLS;
    this.check.nextMoment();
    try {
      for (let index = 0, levelEnd = 0; index < waiting.length; index += 2) {
        if (index === levelEnd) {
          this.depth++;
          levelEnd = waiting.length;
        }
        const object = waiting[index] as object;
        const token = waiting[index + 1] as Token;
        if (token.latest?.lastLine === line) continue;
        if (typeof object === 'function') this.use(token, token.latest?.content ?? functionShape(object));
        else if (this.depth === 1) this.copyObject(object, token);
        else if (objects-- > 0 && cells > 0) cells -= this.copyObject(object, token);
      }
    } finally {
      this.waiting = [];
    }
  }

  /** Returns how many values it holds. */
  private copyObject(object: object, token: Token): number {
    const old = token.latest?.content as Shape | undefined;
    const shape = old && this.isUnchanged(object, old) ? old : this.read(object);
    this.use(token, old && shape !== old && isSameShape(old, shape) ? old : shape);
    return cellCount(shape);
  }

  private isUnchanged(object: object, shape: Shape): boolean {
    const { length } = this.waiting;
    if (this.check.holds(object, shape)) return true;
    this.waiting.length = length;
    return false;
  }

  private read(object: object): Shape {
    const shape = shapeOf(object, { limit: RECORD_LIMITS.items, withHidden: true, isHurried: true });
    // A custom inspect method is the program's code: it is run neither at each line, nor later on the copy.
    shape.inspector = undefined;
    const keepCell = (cell: Cell): void => {
      cell.value = cell.accessor ? MISSING : this.keep(cell.value);
    };
    shape.contents.cells.forEach(keepCell);
    shape.properties.forEach(keepCell);
    return shape;
  }

  private keep(value: unknown): unknown {
    if (typeof value === 'string') return this.keepString(value);
    if (!isObject(value)) return value;
    if (value === programGlobal) return MISSING;
    const token = this.tokenOf(value);
    if (this.depth < RECORD_LIMITS.depth || typeof value === 'function') this.waiting.push(value, token);
    return token;
  }

  private keepString(text: string): unknown {
    if (text.length < SHORTEST_SLICE) return text;
    if (text.length <= LONG_STRING) return detached(text);
    if (text.length > RECORD_LIMITS.stringLength) return MISSING;
    const token = this.strings.get(text) ?? new Token();
    const content = (token.latest?.content as string | undefined) ?? detached(text);
    if (!token.latest) this.strings.set(content, token);
    if (token.latest?.lastLine !== this.line) this.use(token, content);
    return token;
  }

  private use(token: Token, content: Shape | string): void {
    if (token.latest?.content !== content) {
      const size = COPY_SIZE + (typeof content === 'string' ? 2 * content.length : CELL_SIZE * cellCount(content));
      token.latest = { token, content, size, lastLine: this.line };
      this.size += size;
    }
    token.latest.lastLine = this.line;
    this.copies.push(token.latest);
  }

  private tokenOf(object: object): Token {
    let token = this.tokens.get(object);
    if (!token) this.tokens.set(object, (token = new Token()));
    return token;
  }
}

/** Enough to print its name. */
export function functionShape(fn: object): Shape {
  const shape = shapeOf(fn, { limit: 0 });
  return { ...shape, contents: { ...shape.contents, cells: [] }, properties: [], omitted: 0, inspector: undefined };
}

function detached(text: string): string {
  return ` ${text}`.slice(1);
}

function cellCount({ contents, properties }: Shape): number {
  return contents.cells.length + properties.length;
}

function isSameShape(a: Shape, b: Shape): boolean {
  return (
    a.prototype === b.prototype &&
    a.omitted === b.omitted &&
    a.tag === b.tag &&
    isSameList(a.properties, b.properties, (x, y) => x.key === y.key && x.isEnumerable === y.isEnumerable) &&
    isSameList(a.properties, b.properties, isSameCell) &&
    isSameList(a.contents.cells, b.contents.cells, isSameCell) &&
    Object.entries(a.contents).every(([key, value]) => {
      const other: unknown = Reflect.get(b.contents, key);
      if (key === 'indexes') return isSameList(value as unknown[], other as unknown[], Object.is);
      return key === 'cells' || Object.is(value, other);
    })
  );
}

function isSameCell(a: Cell, b: Cell): boolean {
  return Object.is(a.value, b.value) && a.accessor === b.accessor;
}

function isSameList<Item>(a: Item[], b: Item[], isSame: (a: Item, b: Item) => boolean): boolean {
  return a.length === b.length && a.every((item, index) => isSame(item, b[index] as Item));
}
