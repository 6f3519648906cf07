import type { Children, Page, Value } from '../../protocol';
import { type FormatOptions, isObject, itemCountOf, membersOf, ownFields } from '../../values';

type Style = FormatOptions['style'];

/** Keeps the objects that a front end may expand, until the thread moves on. */
export class Handles {
  private readonly objects = new Map<number, object>();
  private last = 0;

  constructor(private readonly format: (value: unknown, style: Style) => { text: string; isCut: boolean }) {}

  valueOf(value: unknown, style: Style, givesHandle: boolean): Value {
    const { text: preview, isCut } = this.format(value, style);
    const type = value === null ? 'null' : typeof value;
    if (!givesHandle || !isObject(value)) return { type, preview, isCut };
    this.objects.set(++this.last, value);
    return { type, preview, isCut, handle: this.last, items: itemCountOf(value) };
  }

  /** Undefined for a handle that has been dropped. */
  children(handle: number, page: Page): Children | undefined {
    const object = this.objects.get(handle);
    if (!object) return undefined;
    const found = membersOf(object, { ...page, count: page.count + 1 });
    const children = found.slice(0, page.count).map(({ name, access, value, isAccessor }) => ({
      name,
      access,
      value: isAccessor ? undefined : this.valueOf(value, 'glance', true),
    }));
    return { children, hasMore: found.length > page.count };
  }

  /** Undefined unless the object has a property of its own that holds a value. */
  property(handle: number, name: string): Value | undefined {
    const found = ownFields(this.objects.get(handle)).find(({ access }) => access === `.${name}`);
    return found && !found.isAccessor ? this.valueOf(found.value, 'glance', true) : undefined;
  }

  /** For code that assigns to a member. */
  objectOf(handle: number): object | undefined {
    return this.objects.get(handle);
  }

  drop(): void {
    this.objects.clear();
  }
}
