import { isObject } from '../../values';
import { readOrUndefined } from '../evaluate/evaluator';
import { Copier, type Copy, Token } from '../record/copier';
import { viewsOf } from '../record/past-values';

/** A place that holds an object of the program's. */
type Slot = [holder: object, key: PropertyKey];

/** Copies of the objects that some variables hold, for a `finally` block that may be about to change them. */
export class ScopeCopies {
  private readonly copier = new Copier();
  private readonly before: { values: unknown[]; copies: Copy[] };

  constructor(private readonly slots: Slot[]) {
    this.before = this.copier.copy(1, this.values());
  }

  /** Puts its copy in the place of each object that has changed. The others stay themselves, with all their methods. */
  restore(): void {
    const { values, copies } = this.before;
    const contents = new Map(copies.map(({ token, content }) => [token, content]));
    const now = this.copier.copy(2, this.values()).copies;
    const changed = new Set(
      now.filter(({ token, content }) => (contents.get(token) ?? content) !== content).map(({ token }) => token),
    );
    const leadsToChange = (value: unknown): boolean => {
      const reached = new Set([value]);
      for (const token of reached) {
        if (!(token instanceof Token)) continue;
        if (changed.has(token)) return true;
        const content = contents.get(token);
        if (typeof content !== 'object') continue;
        for (const cell of [...content.contents.cells, ...content.properties]) reached.add(cell.value);
      }
      return false;
    };
    const views = viewsOf(values, copies);
    this.slots.forEach(
      ([holder, key], index) => leadsToChange(values[index]) && Reflect.set(holder, key, views[index]),
    );
  }

  private values(): unknown[] {
    return this.slots.map(([holder, key]): unknown => Reflect.get(holder, key));
  }
}

/** The variables of one of V8's scope objects that hold an object. That of the globals has the agent, too. */
export function slotsOf(scope: object): Slot[] {
  // V8 throws for a variable that has no value yet.
  const holdsObject = (key: string): boolean =>
    isObject(readOrUndefined((): unknown => Object.getOwnPropertyDescriptor(scope, key)?.value));
  return Object.keys(scope).flatMap((key): Slot[] =>
    holdsObject(key) && !key.startsWith('__tsbug') ? [[scope, key]] : [],
  );
}
