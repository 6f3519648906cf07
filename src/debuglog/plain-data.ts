import { types } from 'node:util';
import { clip, describeHugeBigInt, describeThrown, formatValue } from '../values';

const MAX_VALUES = 20_000;
const MAX_CHARACTERS = 1_000_000;
const MAX_DEPTH = 50;
const SHORT_TEXT = 200;

/** A bounded copy that JSON and YAML can hold. As for `JSON.stringify`, getters and `toJSON` are called. */
export function plainData(value: unknown): unknown {
  return new Copier().copy(() => value);
}

class Copier {
  private values = 0;
  private characters = 0;
  private readonly ancestors = new Set<object>();

  copy(read: () => unknown): unknown {
    this.values++;
    try {
      return this.convert(read(), true);
    } catch (error) {
      return `[threw ${describeThrown(error)}]`;
    }
  }

  private convert(value: unknown, mayHaveJson: boolean): unknown {
    if (typeof value === 'string') return this.text(value);
    if (typeof value === 'bigint') return this.text(describeHugeBigInt(value) ?? `${value}n`);
    if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
    if (typeof value === 'symbol' || typeof value === 'function' || types.isRegExp(value)) return this.line(value);
    if (typeof value !== 'object' || value === null) return value;
    if (types.isBoxedPrimitive(value)) return this.convert(value.valueOf(), false);
    if (this.ancestors.has(value)) return '[Circular]';
    if (this.ancestors.size === MAX_DEPTH) return '[too deep]';
    // A Buffer's own would first copy every byte into an array.
    const toJSON: unknown = mayHaveJson && !types.isTypedArray(value) && Reflect.get(value, 'toJSON');
    if (typeof toJSON === 'function') return this.convert(toJSON.call(value), false);
    this.ancestors.add(value);
    try {
      return this.contents(value);
    } finally {
      this.ancestors.delete(value);
    }
  }

  private contents(object: object): unknown {
    if (Array.isArray(object) || types.isTypedArray(object)) {
      return this.list(object.keys(), object.length, (index) => object[index]);
    }
    if (types.isSet(object) || types.isMap(object)) return this.list<unknown>(object, object.size, (item) => item);
    const keys = [...(types.isNativeError(object) ? ['name', 'message'] : []), ...Object.keys(object)];
    const entries: [string, unknown][] = [];
    for (const key of keys) {
      if (this.values > MAX_VALUES) break;
      entries.push([this.text(key), this.copy(() => Reflect.get(object, key))]);
    }
    if (entries.length < keys.length) entries.push(['...', `${keys.length - entries.length} more`]);
    return Object.fromEntries(entries);
  }

  private list<Key>(keys: Iterable<Key>, size: number, read: (key: Key) => unknown): unknown[] {
    const items: unknown[] = [];
    for (const key of keys) {
      if (this.values > MAX_VALUES) return [...items, `... ${size - items.length} more`];
      items.push(this.copy(() => read(key)));
    }
    return items;
  }

  private line(value: unknown): string {
    return this.text(formatValue(value, { style: 'line', width: SHORT_TEXT, colors: false }).text);
  }

  private text(text: string): string {
    const kept = clip(text, Math.max(SHORT_TEXT, MAX_CHARACTERS - this.characters));
    this.characters += kept.length;
    return kept;
  }
}
