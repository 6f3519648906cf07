function chainOf(value: unknown): object[] {
  const chain: object[] = [];
  if (value === null || value === undefined) return chain;
  for (let link = Object(value) as object | null; link; link = Reflect.getPrototypeOf(link)) chain.push(link);
  return chain;
}

export function propertyNames(value: unknown): string[] {
  const names = chainOf(value).flatMap((link) => Object.getOwnPropertyNames(link));
  return [...new Set(names)].filter((name) => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name));
}

export function methodNames(value: unknown): string[] {
  return chainOf(value)
    .filter((link) => link !== Object.prototype)
    .flatMap((link) => ownFields(link))
    .filter((field) => typeof field.value === 'function' && field.name !== 'constructor')
    .map((field) => field.name);
}

export function ownFields(value: unknown): { name: string; value?: unknown; isAccessor: boolean }[] {
  return Object.entries(Object.getOwnPropertyDescriptors(Object(value))).map(([name, property]) =>
    'value' in property ? { name, value: property.value as unknown, isAccessor: false } : { name, isAccessor: true },
  );
}
