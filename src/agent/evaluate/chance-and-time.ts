type Place = [holder: unknown, key: string];

/**
 * V8 sees no side effect in chance or the time. Until the function that this returns is called, asking a realm for them
 * counts as one. Undefined if the program has frozen them.
 */
export function hideChanceAndTime(global: object): (() => void) | undefined {
  const member = (name: string): unknown => Object.getOwnPropertyDescriptor(global, name)?.value;
  const places: Place[] = [
    [member('Math'), 'random'],
    [member('Date'), 'now'],
    [global, 'Date'],
  ];
  const saved = places.map(([holder, key]) => Object.getOwnPropertyDescriptor(Object(holder), key));
  if (!saved.every((descriptor) => descriptor?.configurable)) return undefined;
  const define = (describe: (index: number) => PropertyDescriptor | undefined): void =>
    places.forEach(([holder, key], index) => void Object.defineProperty(holder, key, describe(index) ?? {}));
  // Reading the accessor is itself a side effect, so no `catch` in the program can hide it.
  const reads: undefined[] = [];
  define(() => ({ get: () => reads.push(undefined), configurable: true }));
  return () => define((index) => saved[index]);
}
