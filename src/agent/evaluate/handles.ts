import type { Children, Page, Value } from '../../protocol';
import { childrenOf, type FormatOptions, isObject } from '../../values';

type Style = FormatOptions['style'];

/** Keeps the objects that a front end may expand, until the thread moves on. */
export class Handles {
  private readonly objects = new Map<number, object>();
  private last = 0;

  constructor(private readonly format: (value: unknown, style: Style) => { text: string; isCut: boolean }) {}

  valueOf(value: unknown, style: Style, givesHandle: boolean): Value {
    const { text: preview, isCut } = this.format(value, style);
    const handle = givesHandle && isObject(value) ? ++this.last : undefined;
    if (handle) this.objects.set(handle, value as object);
    return { type: value === null ? 'null' : typeof value, preview, isCut, handle };
  }

  /** Undefined for a handle that has been dropped. */
  children(handle: number, { start, count }: Page): Children | undefined {
    const object = this.objects.get(handle);
    if (!object) return undefined;
    const all = childrenOf(object, start + count + 1);
    const children = all.slice(start, start + count).map(({ name, value, isAccessor }) => ({
      name,
      value: isAccessor ? undefined : this.valueOf(value, 'brief', true),
    }));
    return { children, hasMore: all.length > start + count };
  }

  drop(): void {
    this.objects.clear();
  }
}
