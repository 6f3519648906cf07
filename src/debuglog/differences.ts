import { isDeepStrictEqual, types } from 'node:util';
import { propertyCode } from '../sources';
import { remember } from '../support/lazy';
import {
  chainOf,
  classNameOf,
  clip,
  describeThrown,
  formatValue,
  mayHavePrivateFields,
  privateFields,
  withInternals,
} from '../values';

/** A side that has nothing at the path is absent. */
export type Difference = { path: string } & ({ before?: unknown; after?: unknown } | { problem: string });

const MAX_DIFFERENCES = 100;
const MAX_VALUES = 1_000_000;
const MAX_DEPTH = 500;
const MAX_UNMATCHED_KEYS = 200;
const MAX_STEP_LENGTH = 200;

const ABSENT = Symbol('absent');

export function compare(before: unknown, after: unknown): { differences: Difference[]; isComplete: boolean } {
  const comparison = new Comparison();
  comparison.visit(
    () => '',
    () => [before, after],
  );
  return comparison;
}

class Comparison {
  readonly differences: Difference[] = [];
  isComplete = true;
  private values = 0;
  private readonly steps: (() => string)[] = [];
  private readonly pairs = new Map<object, Set<object>>();

  /** False once a limit has been reached. A step is put into words only if a difference lies under it. */
  visit(step: () => string, read: () => [before: unknown, after: unknown]): boolean {
    if (this.differences.length === MAX_DIFFERENCES || ++this.values > MAX_VALUES) return (this.isComplete = false);
    this.steps.push(step);
    try {
      this.compare(...read());
    } catch (error) {
      this.note({ problem: describeThrown(error) });
    } finally {
      this.steps.pop();
    }
    return true;
  }

  private note(difference: { before?: unknown; after?: unknown } | { problem: string }): void {
    const path = this.steps.map((step) => clip(step(), MAX_STEP_LENGTH)).join('');
    this.differences.push({ path: path.replace(/^\./, ''), ...difference });
  }

  private compare(before: unknown, after: unknown): void {
    if (Object.is(before, after)) return;
    if (before === ABSENT) return this.note({ after });
    if (after === ABSENT) return this.note({ before });
    if (!isRecord(before) || !isRecord(after) || kindOf(before) !== kindOf(after)) return this.note({ before, after });
    if (before instanceof URL && after instanceof URL) return this.compare(before.href, after.href);
    if (isSealedOff(before)) return this.note({ before, after });
    if (isAtom(before)) return isDeepStrictEqual(before, after) ? undefined : this.note({ before, after });
    if (this.steps.length > MAX_DEPTH) return this.note({ problem: 'it is nested too deeply' });
    const partners = remember(this.pairs, before, () => new Set<object>());
    if (partners.has(after)) return;
    partners.add(after);
    if (isList(before) && isList(after)) return this.lists(before, after);
    if (isCollection(before) && isCollection(after)) this.collections(before, after);
    this.properties(before, after);
    this.privateFields(before, after);
  }

  private lists(before: ArrayLike<unknown>, after: ArrayLike<unknown>): void {
    const itemOf = (list: ArrayLike<unknown>, index: number): unknown => (index < list.length ? list[index] : ABSENT);
    for (let index = 0; index < Math.max(before.length, after.length); index++) {
      const read = (): [unknown, unknown] => [itemOf(before, index), itemOf(after, index)];
      if (!this.visit(() => `[${index}]`, read)) return;
    }
  }

  private collections(before: Collection, after: Collection): void {
    const isMap = types.isMap(before);
    const entryOf = (side: Collection, key: unknown): unknown => {
      if (!side.has(key)) return ABSENT;
      return types.isMap(side) ? side.get(key) : key;
    };
    const added = new Set([...after.keys()].filter((key) => !before.has(key)));
    // In a copy, a key that is an object is another object.
    const twinOf = (key: unknown): unknown =>
      isRecord(key) && !after.has(key) && added.size <= MAX_UNMATCHED_KEYS
        ? ([...added].find((other) => isDeepStrictEqual(key, other)) ?? key)
        : key;
    const visit = (key: unknown, twin: unknown): boolean =>
      this.visit(
        () => (isMap ? `.get(${lineOf(key)})` : ''),
        () => [entryOf(before, key), entryOf(after, twin)],
      );
    for (const key of before.keys()) {
      const twin = twinOf(key);
      added.delete(twin);
      if (!visit(key, twin)) return;
    }
    for (const key of added) if (!visit(key, key)) return;
  }

  private properties(before: object, after: object): void {
    const [had, has] = [keysOf(before), keysOf(after)];
    for (const key of new Set([...had, ...has])) {
      const isGoingOn = this.visit(
        () => (typeof key === 'symbol' ? `[${String(key)}]` : propertyCode(key)),
        () => [had.has(key) ? Reflect.get(before, key) : ABSENT, has.has(key) ? Reflect.get(after, key) : ABSENT],
      );
      if (!isGoingOn) return;
    }
  }

  private privateFields(before: object, after: object): void {
    if (!mayHavePrivateFields(chainOf(before))) return;
    const [had, has] = withInternals(() => [privateFields(before), privateFields(after)] as const);
    had.forEach(({ name, value }, index) => {
      const read = (): [unknown, unknown] => [value, has[index]?.name === name ? has[index].value : ABSENT];
      if (typeof value !== 'function') this.visit(() => `.${name}`, read);
    });
  }
}

type Collection = Map<unknown, unknown> | Set<unknown>;

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function isList(value: object): value is ArrayLike<unknown> {
  return Array.isArray(value) || types.isTypedArray(value);
}

function isCollection(value: object): value is Collection {
  return types.isMap(value) || types.isSet(value);
}

/** Its content is not in properties, and is best shown whole. */
function isAtom(value: object): boolean {
  const tests = [types.isDate, types.isRegExp, types.isBoxedPrimitive, types.isAnyArrayBuffer, types.isDataView];
  return tests.some((test) => test(value));
}

/** Its content cannot be listed, so it equals only itself. */
function isSealedOff(value: object): boolean {
  return types.isPromise(value) || types.isWeakMap(value) || types.isWeakSet(value);
}

/** By name, as a copy may come from another realm. A proxy is of its target's kind. */
function kindOf(value: object): string | undefined {
  return classNameOf([{}, ...chainOf(Reflect.getPrototypeOf(value))]) ?? 'Object';
}

function keysOf(object: object): Set<string | symbol> {
  const shown = Reflect.ownKeys(object).filter((key) => Object.prototype.propertyIsEnumerable.call(object, key));
  return new Set(types.isNativeError(object) ? ['name', 'message', 'cause', ...shown] : shown);
}

function lineOf(value: unknown): string {
  return formatValue(value, { style: 'line', width: MAX_STEP_LENGTH, colors: false }).text;
}
