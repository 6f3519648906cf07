export interface ViewOptions {
  /** Where the members are taken from, if not from the object itself. */
  source?: object;
  /** Members to be used in place of the source's. */
  overrides?: object;
  /** Members that Node itself changes. */
  live?: string[];
  /** For an instance: its inherited methods are taken too, and all are bound to it. */
  isInstance?: boolean;
}

/**
 * An object of Node's as the realm sees it. Reading gives each member as it is now, whatever the program puts there
 * later. Writing reaches the program, which is how hooks are installed, and so does asking for a descriptor.
 */
export function viewOf<Subject extends object>(subject: Subject, options: ViewOptions = {}): Subject {
  const { source = subject, overrides = {}, live = [], isInstance = false } = options;
  const taken = Object.assign(descriptorsOf(source, isInstance), Object.getOwnPropertyDescriptors(overrides));
  for (const key of live) delete taken[key];
  const bound = new Map<PropertyKey, unknown>();

  const get = (key: PropertyKey): unknown => {
    const descriptor = taken[key];
    if (!descriptor) return Reflect.get(subject, key);
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is given its receiver
    if (descriptor.get) return Reflect.apply(descriptor.get, source, []);
    const value: unknown = descriptor.value;
    if (!isInstance || typeof value !== 'function') return value;
    if (!bound.has(key)) bound.set(key, Object.assign(Function.prototype.bind.call(value, subject), value));
    return bound.get(key);
  };
  const written = (key: PropertyKey, isDone: boolean): boolean => {
    const descriptor = Reflect.getOwnPropertyDescriptor(subject, key);
    if (descriptor && key in taken) taken[key] = descriptor;
    else delete taken[key];
    bound.delete(key);
    return isDone;
  };

  // The target is a blank, as a frozen subject would oblige the proxy to give what the program has put there.
  return new Proxy(typeof subject === 'function' ? () => undefined : {}, {
    get: (_, key) => get(key),
    has: (_, key) => key in taken || key in subject,
    ownKeys: () => Reflect.ownKeys(subject),
    getPrototypeOf: () => Reflect.getPrototypeOf(subject),
    getOwnPropertyDescriptor: (_, key) => {
      const descriptor = Reflect.getOwnPropertyDescriptor(subject, key);
      return descriptor && { ...descriptor, configurable: true };
    },
    set: (_, key, value) => written(key, Reflect.set(subject, key, value)),
    defineProperty: (_, key, descriptor) => written(key, Reflect.defineProperty(subject, key, { ...descriptor })),
    deleteProperty: (_, key) => written(key, Reflect.deleteProperty(subject, key)),
  }) as Subject;
}

function descriptorsOf(object: object, withInherited: boolean): Record<PropertyKey, PropertyDescriptor | undefined> {
  const parent = withInherited ? Reflect.getPrototypeOf(object) : null;
  const inherited = parent && Reflect.getPrototypeOf(parent) ? descriptorsOf(parent, true) : {};
  return Object.assign(Object.create(null) as object, inherited, Object.getOwnPropertyDescriptors(object));
}
