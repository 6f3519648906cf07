export const SPECIAL_KEYS: ReadonlySet<string> = new Set(['all', 'keys', 'help', 'debug', 'firstaid', 'trap', 'flame']);

// A program may make its keys up as it goes.
const MAX_REMEMBERED = 10_000;

/** Splits `db!` into the key and its mark. */
export function splitKey(written: string): { key: string; mark: '!' | '?' | undefined } {
  const last = written.at(-1);
  return last === '!' || last === '?' ? { key: written.slice(0, -1), mark: last } : { key: written, mark: undefined };
}

/** Which keys are on, and which the program has asked about. */
export class Keys {
  /** The keys, with their marks, that are known to be off. A call with one of them needs no other work. */
  quiet: Record<string, true | undefined> = emptyTable();
  private quietCount = 0;
  private readonly on = new Set<string>();
  /** Turned off in spite of `all`. */
  private readonly excepted = new Set<string>();
  private readonly asked = new Set<string>();

  reset(list: string): void {
    for (const set of [this.on, this.excepted, this.asked]) set.clear();
    for (const key of list.split(/[\s,;]+/)) if (key !== '') this.on.add(key);
    this.forgetQuiet();
  }

  isOn(key: string): boolean {
    if (this.on.has(key)) return true;
    return this.on.has('all') && !this.excepted.has(key) && (key === 'keys' || !SPECIAL_KEYS.has(key));
  }

  wasSet(key: string): boolean {
    return this.on.has(key) || this.excepted.has(key);
  }

  set(key: string, isOn: boolean): void {
    if (key === 'all') this.excepted.clear();
    (isOn ? this.on : this.excepted).add(key);
    (isOn ? this.excepted : this.on).delete(key);
    this.forgetQuiet();
  }

  noteAsked(key: string): void {
    if (this.asked.size < MAX_REMEMBERED && !SPECIAL_KEYS.has(key)) this.asked.add(key);
  }

  noteQuiet(written: string): void {
    if (this.quietCount++ < MAX_REMEMBERED) this.quiet[written] = true;
  }

  forgetQuiet(): void {
    this.quiet = emptyTable();
    this.quietCount = 0;
  }

  enabled(): string[] {
    return [...this.on].sort();
  }

  available(): string[] {
    return [...this.asked].sort();
  }
}

/** Not `Object.create(null)`, which V8 makes a hash table: a fixed key is found much sooner in an ordinary object. */
function emptyTable(): Record<string, true | undefined> {
  return Object.setPrototypeOf({}, null) as Record<string, true | undefined>;
}
