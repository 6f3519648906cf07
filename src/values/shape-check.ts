// Tells that an object still has a kept shape, for a fraction of what it costs to read the shape again.
import { type Cell, type Contents, contentsOf } from './contents';
import { mayHavePrivateFields } from './internals';
import { getOwnPropertySymbols, getPrototypeOf, isAccessor, ownKeys, SafeWeakMap } from './intrinsics';
import { chainOf, findDescriptor } from './lookup';
import { loweredFields } from './lowered-fields';
import type { Property, Shape } from './shape';

/** What the objects with one prototype have in common at one moment. */
interface Lineage {
  moment: number;
  /** With a place for the object itself. */
  chain: object[];
  /** Undefined if only a full reading can tell it, or the fields. */
  tag: string | undefined;
}

const { getOwnPropertyDescriptor, getOwnPropertyNames, is } = Object;
const NO_OBJECT = {};
const KINDS = new Set<Contents['kind']>(['object', 'arguments', 'array', 'map', 'set', 'weak', 'date', 'regexp']);

export class ShapeCheck {
  private readonly lineages = new SafeWeakMap<object, Lineage>();
  private moment = 0;

  /** `isKeptAs` compares a value with what a cell of the shape has in its place. */
  constructor(
    private readonly limit: number,
    private readonly isKeptAs: (value: unknown, kept: unknown) => boolean,
  ) {}

  /** The program has run since the last check. */
  nextMoment(): void {
    this.moment++;
  }

  /** For a shape of this very object, with its hidden properties. False is also for what takes a full reading to tell. */
  holds(object: object, shape: Shape): boolean {
    const { contents, prototype } = shape;
    if (shape.omitted !== 0 || !KINDS.has(contents.kind) || getPrototypeOf(object) !== prototype) return false;
    const { chain, tag } = this.lineageOf(prototype);
    // A plain array has two prototypes, and a plain object one.
    const isInstance = chain.length > (contents.kind === 'array' ? 3 : 2);
    if (tag !== shape.tag || (isInstance && hasLoweredFields(object, chain))) return false;
    if (contents.kind === 'array') return this.hasItems(object as unknown[], contents, shape.properties);
    if (contents.kind !== 'object' && !this.hasContents(object, contents)) return false;
    // V8 has the names ready for most objects, and must collect the keys.
    const names: (string | symbol)[] = getOwnPropertyNames(object);
    const symbols = getOwnPropertySymbols(object);
    return this.hasProperties(object, symbols.length > 0 ? names.concat(symbols) : names, 0, shape.properties);
  }

  private lineageOf(prototype: object | null): Lineage {
    let lineage = this.lineages.get(prototype ?? NO_OBJECT);
    if (lineage?.moment === this.moment) return lineage;
    const links = chainOf(prototype);
    if (!lineage || !isSameChain(lineage.chain, links)) {
      lineage = { moment: 0, chain: [NO_OBJECT, ...links], tag: undefined };
      this.lineages.set(prototype ?? NO_OBJECT, lineage);
    }
    const found = findDescriptor(links, Symbol.toStringTag);
    const isPlain = !(found && isAccessor(found)) && !(links.length > 1 && mayHavePrivateFields(lineage.chain));
    lineage.tag = !isPlain ? undefined : typeof found?.value === 'string' ? found.value : '';
    lineage.moment = this.moment;
    return lineage;
  }

  private hasItems(array: unknown[], contents: Contents & { kind: 'array' }, properties: Property[]): boolean {
    const { size, cells, indexes } = contents;
    if (contents.elementType || array.length !== size) return false;
    // The indexes come first, so this shows that there is no hole.
    const keys = ownKeys(array);
    if (keys[size] !== 'length' || cells.length !== Math.min(size, this.limit)) return false;
    for (let index = 0; index < cells.length; index++) {
      if (indexes[index] !== index || !this.fits(getOwnPropertyDescriptor(array, index), cells[index] as Cell))
        return false;
    }
    return this.hasProperties(array, keys, size + 1, properties);
  }

  private hasContents(object: object, kept: Contents): boolean {
    const now = contentsOf(object, chainOf(object), this.limit);
    const isSame = (key: string): boolean => key === 'cells' || is(Reflect.get(now, key), Reflect.get(kept, key));
    return (
      Object.keys(now).every(isSame) &&
      now.cells.every(({ value }, index) => this.isKeptAs(value, kept.cells[index]?.value))
    );
  }

  /** A shape has the enumerable properties in their order, and then the hidden ones in reverse. */
  private hasProperties(object: object, keys: (string | symbol)[], from: number, properties: Property[]): boolean {
    if (keys.length - from !== properties.length) return false;
    for (let index = from, front = 0, back = properties.length; index < keys.length; index++) {
      const key = keys[index] as string | symbol;
      const descriptor = getOwnPropertyDescriptor(object, key);
      const isEnumerable = descriptor?.enumerable;
      const property = properties[isEnumerable ? front++ : --back] as Property;
      if (property.key !== key || property.isEnumerable !== isEnumerable || !this.fits(descriptor, property))
        return false;
    }
    return true;
  }

  /** The descriptor is of the agent's realm, so it inherits nothing from the program. */
  private fits(descriptor: PropertyDescriptor | undefined, { value, accessor }: Cell): boolean {
    if (descriptor?.writable !== undefined) return accessor === undefined && this.isKeptAs(descriptor.value, value);
    if (!descriptor || accessor === undefined) return false;
    return (accessor !== 'Setter') === !!descriptor.get && (accessor !== 'Getter') === !!descriptor.set;
  }
}

function isSameChain(known: object[], links: object[]): boolean {
  return known.length === links.length + 1 && links.every((link, index) => link === known[index + 1]);
}

function hasLoweredFields(object: object, chain: object[]): boolean {
  return loweredFields(chain.with(0, object)).length > 0;
}
