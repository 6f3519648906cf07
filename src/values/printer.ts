// One printing of one value. util.inspect leads the walk and does the layout. Each object that it reaches is a ticket,
// whose custom inspect method swaps it for a stand-in, so nothing is read that is not shown.
import type { InspectOptions } from 'node:util';
import { printable } from '../support/printable';
import { REPL_OPTIONS, runCustomInspect } from './custom-inspect';
import { errorText } from './error-text';
import {
  create,
  CUSTOM_INSPECT,
  define,
  defineProperty,
  filter,
  inspect,
  isArray,
  isObject,
  join,
  map,
  ProgramError,
  SafeMap,
  some,
  types,
  uptime,
} from './intrinsics';
import { chainOf } from './lookup';
import { currentTables, paintPlaceholder, withTables } from './palette';
import { clip, describeHugeBigInt } from './primitive';
import { recordedShapes, type Shape, shapeOf } from './shape';
import { type Maker, resolveMarks, standIn } from './stand-in';
import { summaryOf } from './summaries';

export interface Bounds {
  depth: number;
  /** Items of one list or collection, and properties of one object. */
  items: number;
  stringLength: number;
  bufferBytes: number;
  /** Roughly how much text is made before the remaining objects are collapsed. */
  characters: number;
  seconds: number;
  isOneLine: boolean;
  isDepthACut: boolean;
  /** Whether a request, a socket or the like is one line of words. */
  summarises?: boolean;
}

const ENTRY_COST = 6;
const SHORT_TEXT = 60;
const MAX_CUSTOM_HOPS = 20;

export class Printer implements Maker {
  isCut = false;
  readonly items: number;
  readonly showsStacks: boolean;
  private spent = 0;
  private readonly deadline: number;
  private readonly options: InspectOptions;
  private readonly programTables = currentTables();
  // util.inspect finds cycles by identity, so an object has one stand-in.
  private readonly made = new SafeMap<object, { body: object; cost: number }>();

  constructor(
    private readonly bounds: Bounds,
    private readonly colors: boolean,
    width: number,
  ) {
    this.items = bounds.items;
    this.showsStacks = !bounds.isOneLine;
    this.deadline = uptime() + bounds.seconds;
    this.options = {
      ...REPL_OPTIONS,
      depth: bounds.depth,
      maxArrayLength: bounds.items,
      maxStringLength: bounds.stringLength,
      breakLength: bounds.isOneLine ? Infinity : width,
    };
  }

  print(value: unknown): string {
    const render = (): string => this.render(this.child(value), this.bounds.depth, this.bounds.isOneLine);
    return resolveMarks(this.colors ? withTables(render) : render());
  }

  noteCut(): void {
    this.isCut = true;
  }

  text(text: string): string {
    const clipped = clip(text, this.roomFor(text));
    const safe = printable(clipped);
    return this.bounds.isOneLine && safe.includes('\n') ? safe.replaceAll('\n', '\\n') : safe;
  }

  literal(text: string, style?: string): object {
    const shown = this.colors && style ? paintPlaceholder(text, style) : text;
    return ticket(create(null) as object, () => shown);
  }

  child(value: unknown): unknown {
    this.spent += ENTRY_COST;
    if (isObject(value)) return ticket(this.ticketBody(value), (depth) => this.visit(value, depth, 0));
    if (typeof value === 'string') {
      const room = this.roomFor(value);
      if (value.length <= room || room === this.bounds.stringLength) return value;
      return this.literal(inspect(value, { ...REPL_OPTIONS, maxStringLength: room, breakLength: Infinity }), 'string');
    }
    if (typeof value === 'symbol') {
      const description = this.text(value.description ?? '');
      return description === (value.description ?? '') ? value : Symbol(description);
    }
    const huge = typeof value === 'bigint' ? describeHugeBigInt(value) : undefined;
    if (huge === undefined) return value;
    this.noteCut();
    return this.literal(huge, 'bigint');
  }

  private render(body: unknown, depth: number, isOneLine: boolean): string {
    // With a break length of Infinity, a long list is still laid out in rows. No comparison with NaN asks for a break.
    const layout = isOneLine ? { breakLength: NaN, compact: Infinity } : {};
    return inspect(body, { ...this.options, ...layout, depth, colors: this.colors });
  }

  /** How many characters of a text may be shown. They are charged to the budget. */
  private roomFor(text: string): number {
    const room = Math.min(this.bounds.stringLength, Math.max(SHORT_TEXT, this.bounds.characters - this.spent));
    this.spent += Math.min(text.length, room);
    if (text.length > room) this.noteCut();
    return room;
  }

  /** To print an error, util.inspect checks that its `errors` is an array and compares its frames with its cause's. */
  private ticketBody(value: object): object {
    if (types.isProxy(value))
      return recordedShapes.get(value)?.contents.kind === 'array' ? [] : (create(null) as object);
    if (isArray(value)) return [];
    if (!this.showsStacks || !types.isNativeError(value)) return create(null) as object;
    const body = create(ProgramError.prototype) as object;
    defineProperty(body, 'stack', { get: () => errorText(chainOf(value)).stack ?? '' });
    return body;
  }

  private visit(object: object, depth: number, hops: number): unknown {
    const isSpent = this.spent > this.bounds.characters || uptime() > this.deadline;
    const made = this.made.get(object);
    if (made && !isSpent) {
      this.spent += made.cost;
      if (depth < 0 && this.bounds.isDepthACut) this.noteCut();
      return made.body;
    }
    const summary = this.bounds.summarises ? summaryOf(object) : undefined;
    if (summary !== undefined) return this.text(summary);
    const isCollapsed = depth < 0 || isSpent;
    const shape = shapeOf(object, { limit: isCollapsed ? 0 : this.items, isHurried: this.bounds.isOneLine });
    if ((shape.inspected || shape.inspector) && hops < MAX_CUSTOM_HOPS && !isSpent) {
      const result = this.customResult(object, shape, depth);
      if (typeof result === 'string') return this.customText(result);
      if (!isObject(result)) return this.child(result);
      if (result !== object) return this.visit(result, depth, hops + 1);
    }
    if (shape.isBuffer) {
      // Like Node, show a buffer's bytes at any depth.
      return this.bufferText(isCollapsed ? shapeOf(object, { limit: this.bounds.bufferBytes }) : shape, depth, isSpent);
    }
    return isCollapsed ? this.collapsed(shape, isSpent) : this.expanded(object, shape, depth);
  }

  private customResult(object: object, { inspected, inspector }: Shape, depth: number): unknown {
    if (inspected || !inspector) return inspected?.value;
    // The program's method sees the program's tables, and leaves them in place should it be interrupted.
    return withTables(() => runCustomInspect(object, inspector, depth, this.options), this.programTables);
  }

  private customText(text: string): string {
    return this.text(this.bounds.isOneLine ? text.slice(0, this.bounds.characters).replace(/\n\s*/g, ' ') : text);
  }

  private expanded(object: object, shape: Shape, depth: number): object {
    const before = this.spent;
    const indentation = this.bounds.isOneLine ? 0 : 2 * (this.bounds.depth - depth);
    this.spent += indentation * (shape.contents.cells.length + shape.properties.length);
    for (const { key } of shape.properties) this.spent += typeof key === 'string' ? Math.min(key.length, 200) : 20;
    const body = standIn(shape, this);
    this.made.set(object, { body, cost: this.spent - before });
    return body;
  }

  /** `[Object]`, or the whole of something as small as `{}` or a date. */
  private collapsed(shape: Shape, isSpent: boolean): string {
    const { contents } = shape;
    const wasCut = this.isCut;
    // util.inspect says `Proxy [Array]` of any proxy, as it takes the target and the handler for a list.
    // Alone, as an argument in a backtrace, that would mislead.
    const target =
      contents.kind === 'proxy' && this.bounds.depth < 0 ? (contents.cells[0]?.value as object) : undefined;
    if (target)
      return `Proxy ${types.isProxy(target) ? '[Proxy]' : this.collapsed(shapeOf(target, { limit: 0 }), isSpent)}`;
    const body = contents.kind === 'module' ? this.literal('[Module]', 'special') : standIn(shape, this);
    const hasMore = hasShownProperties(shape) || shape.omitted !== 0;
    const hidesSomething = hasMore || contents.cells.length > 0 || ('size' in contents && contents.size > 0);
    if (hidesSomething) this.isCut = wasCut || isSpent || this.bounds.isDepthACut;
    return this.render(body, -1, this.bounds.isOneLine);
  }

  private bufferText(shape: Shape, depth: number, isSpent: boolean): string {
    const { contents } = shape;
    const size = 'size' in contents ? contents.size : 0;
    const shown = filter(contents.cells, (_, index) => !isSpent && index < this.bounds.bufferBytes);
    const words = map(shown, ({ value }) => (value as number).toString(16).padStart(2, '0'));
    const rest = size - shown.length;
    if (rest > 0) {
      this.noteCut();
      words[words.length] = `... ${rest} more byte${rest > 1 ? 's' : ''}`;
    }
    this.spent += 3 * words.length;
    const extras: Shape = { ...shape, contents: { kind: 'object', cells: [] }, className: 'Object', tag: '' };
    const hasExtras = hasShownProperties(shape) && !isSpent && depth >= 0;
    const parts = [join(words, ' '), hasExtras ? this.render(standIn(extras, this), 0, true).slice(2, -2) : ''];
    return `<${this.text(shape.className ?? 'Buffer')} ${join(filter(parts, Boolean), ', ')}>`;
  }
}

function hasShownProperties({ properties }: Shape): boolean {
  return some(properties, ({ isEnumerable }) => isEnumerable);
}

function ticket(body: object, redeem: (depth: number) => unknown): object {
  define(body, CUSTOM_INSPECT, redeem);
  return body;
}
