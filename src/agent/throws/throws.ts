import type { Awaiter } from '../../protocol';
import { printable } from '../../support/printable';
import { isObject } from '../../values';
import { thrownOf } from '../evaluate/evaluator';
import { awaiters } from '../node/awaiters';
import { currentStores, type InStores } from './async-stores';
import { field, headlineOf, withCauses } from './error-facts';
import { ScopeCopies, slotsOf } from './scope-copies';

/** What the debugger says of a throw, besides the objects of its frames. */
export interface ThrowNote {
  /** What the debugger needs to know of the frames later. */
  description: string;
  /** A rethrow leaves the first throw in place, unless this is set. */
  replaces?: boolean;
  /** Set for a value that is thrown in many places, if the user's code keeps this throw from going further. */
  isSwallowed?: boolean;
  /** The numbers of the receivers and the scopes whose objects are to be copied. */
  copied?: { receivers: number[]; scopes: number[] };
}

/** An error that is being looked at, or one of its causes. */
export interface ThrowLink {
  /** It lasts until the thread moves on. */
  id: number;
  text: string;
  stack?: string;
  /** These two are set if the frames of its throw were kept. */
  description?: string;
  awaiters?: Awaiter[];
}

export interface KeptThrow {
  description: string;
  /** The receiver and the scope objects of each frame. */
  objects: unknown[];
  awaiters: Awaiter[];
  inStores: InStores;
  copies?: ScopeCopies;
}

/** One throw for each value, for as long as the value lives. */
class ThrowTable {
  private readonly objects = new WeakMap<object, KeptThrow>();
  /** Equal primitives cannot be told apart, so only the latest throw of one is kept. */
  primitive?: { value: unknown; kept: KeptThrow };

  get(thrown: unknown): KeptThrow | undefined {
    if (isObject(thrown)) return this.objects.get(thrown);
    return Object.is(this.primitive?.value, thrown) ? this.primitive?.kept : undefined;
  }

  set(thrown: unknown, kept: KeptThrow): void {
    if (isObject(thrown)) this.objects.set(thrown, kept);
    else this.primitive = { value: thrown, kept };
  }
}

/** Keeps the frames of throws for as long as their errors live. */
export class Throws {
  /** How many throws the debugger has seen. */
  count = 0;
  private readonly latest = new ThrowTable();
  /** Those that may lead to a crash or a failure. */
  private readonly escaping = new ThrowTable();
  private examined: { error: unknown; kept?: KeptThrow }[] = [];

  keep(thrown: unknown, note: ThrowNote, ...objects: unknown[]): void {
    if (note.isSwallowed) this.latest.set(thrown, captured(note, objects));
    else if (note.replaces || !this.isKept(thrown)) this.assign(thrown, captured(note, objects));
    else this.count++;
  }

  assign(thrown: unknown, kept: KeptThrow): void {
    this.count++;
    for (const table of [this.latest, this.escaping]) table.set(thrown, kept);
  }

  isKept(thrown: unknown): boolean {
    return isObject(thrown) && this.escaping.get(thrown) !== undefined;
  }

  latestOf(thrown: unknown): KeptThrow | undefined {
    return this.latest.get(thrown);
  }

  /** Some throws will not be seen, and one of them may be of an equal value. */
  forgetPrimitive(): void {
    this.latest.primitive = this.escaping.primitive = undefined;
  }

  /**
   * The error and its causes. `thrown` is what was thrown in its place, if a runner has made two errors of one, and
   * `kept` is its throw, if the caller knows which that was.
   */
  examine(error: unknown, { thrown = error, kept: given }: { thrown?: unknown; kept?: KeptThrow } = {}): ThrowLink[] {
    return withCauses(error).map((each, index) => {
      const source = index === 0 ? thrown : each;
      const kept = index === 0 ? (given ?? this.escaping.get(source)) : this.latest.get(source);
      kept?.copies?.restore();
      if (kept) kept.copies = undefined;
      const stack = thrownOf(source).stack ?? field(source, 'stack');
      return {
        id: this.link(each, kept),
        text: headlineOf(each),
        stack: typeof stack === 'string' ? printable(stack) : undefined,
        description: kept?.description,
        awaiters: kept?.awaiters,
      };
    });
  }

  link(error: unknown, kept: KeptThrow | undefined): number {
    return this.examined.push({ error, kept }) - 1;
  }

  error(link: number): unknown {
    return this.examined[link]?.error;
  }

  object(link: number, index: number): unknown {
    return this.examined[link]?.kept?.objects[index];
  }

  /** Runs code with the `this` and the async stores of a frame that has ended. */
  callIn(link: number, receiver: number, code: () => unknown): unknown {
    const call = (): unknown => Reflect.apply(code, this.object(link, receiver), []);
    return this.examined[link]?.kept?.inStores(call);
  }

  release(): void {
    this.examined = [];
  }
}

export function captured({ description, copied }: ThrowNote, objects: unknown[]): KeptThrow {
  const slots = copied && [
    ...copied.receivers.filter((index) => isObject(objects[index])).map((index): [object, number] => [objects, index]),
    ...copied.scopes.flatMap((index) => slotsOf(objects[index] as object)),
  ];
  return {
    description,
    objects,
    awaiters: awaiters(),
    inStores: currentStores(),
    copies: slots && new ScopeCopies(slots),
  };
}
