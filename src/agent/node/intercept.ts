/** Has each call of a method go through `run`, which gets the first argument. The method looks as it did. */
export function intercept<Owner extends object>(
  owner: Owner,
  name: keyof Owner,
  run: (call: () => unknown, first: unknown) => unknown,
): void {
  const hooked = new Proxy(owner[name] as () => unknown, {
    apply: (original, receiver, args: unknown[]) => run(() => Reflect.apply(original, receiver, args), args[0]),
  });
  // This fails if the program has frozen the object.
  Reflect.set(owner, name, hooked);
}
