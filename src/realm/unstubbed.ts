import type { Internals } from './internals';

/** An object of the program's, and the realm's own one of that kind. */
export type Pair = [theirs: object, ours: object];

const CLASSES = ['Array', 'Function', 'Map', 'Object', 'RegExp', 'Set', 'String'] as const;
const ITERATED = { Array: [], Map: new Map(), Set: new Set() };

/** The prototypes whose methods Node's own code is known to call. */
export function prototypePairs({ primordials }: Internals): Pair[] {
  const iterators = Object.entries(ITERATED).map(([name, sample]): Pair => {
    const values = Reflect.get(primordials, `${name}PrototypeValues`) as (sample: object) => object;
    return [Reflect.getPrototypeOf(values(sample)) as object, Reflect.getPrototypeOf(sample.values()) as object];
  });
  const prototypeIn = (global: Partial<typeof globalThis>, name: (typeof CLASSES)[number]): object =>
    global[name]?.prototype as object;
  return [
    ...CLASSES.map((name): Pair => [prototypeIn(primordials, name), prototypeIn(globalThis, name)]),
    ...iterators,
  ];
}

/**
 * Some of Node's code calls what a program can replace, and cannot be run a second time for the realm: its loader, and
 * the start of a worker. For the time of `work`, this puts the realm's functions in the place of the program's stubs.
 */
export function withTrueMembers<Result>(pairs: Pair[], work: () => Result): Result {
  const undo: (() => boolean)[] = [];
  for (const [theirs, ours] of pairs) {
    for (const key of Reflect.ownKeys(ours)) {
      const value: unknown = Reflect.getOwnPropertyDescriptor(ours, key)?.value;
      if (typeof value !== 'function' || key === 'constructor') continue;
      const stub = Reflect.getOwnPropertyDescriptor(theirs, key);
      if (sourceOf(stub?.value) === sourceOf(value)) continue;
      // What the program has frozen stays as it is.
      Reflect.defineProperty(theirs, key, { value, writable: true, configurable: true });
      undo.push(() => (stub ? Reflect.defineProperty(theirs, key, stub) : Reflect.deleteProperty(theirs, key)));
    }
  }
  try {
    return work();
  } finally {
    for (const step of undo) step();
  }
}

function sourceOf(value: unknown): string | undefined {
  return typeof value === 'function' ? Function.prototype.toString.call(value) : undefined;
}
