import type { Offer, WatchSpec } from '../../protocol';
import { isObject } from '../../values';
import { readOrUndefined, thrownOf } from '../evaluate/evaluator';
import type { FollowedCall } from './followed-call';
import type { V8CallSite } from './stack';

/** The value of an expression that throws. */
export const UNREADABLE = Symbol('unreadable');

/** One watched expression in one thread. */
export class Watch {
  value: unknown;
  /** The call whose locals it reads. */
  call?: FollowedCall;
  /** The loaded file whose variables it reads. */
  file?: number;
  /** The last line that the top level of that file has started. */
  topLevelSite?: V8CallSite;
  private offer?: Offer;

  constructor(readonly spec: WatchSpec) {}

  get isBound(): boolean {
    return this.offer !== undefined;
  }

  /** Outside a condition, the debugger would stop in the expression's calls and at its throw. */
  get isReadableAnywhere(): boolean {
    return !this.spec.hasCall && this.value !== UNREADABLE;
  }

  /** Whether it can go on without its call. */
  get holdsObject(): boolean {
    const root = this.offer?.root;
    return root !== undefined && isObject(readOrUndefined(root));
  }

  /** Starts from the present value. */
  bind(offer: Offer, file: number): void {
    this.offer = offer;
    this.file = file;
    this.value = this.read();
  }

  /** False if V8 has dropped a variable for the function that makes the offer. */
  static canRead({ read }: Offer): boolean {
    try {
      read?.();
      return true;
    } catch (error) {
      return !thrownOf(error).isReferenceError;
    }
  }

  /** Reads the variables on the stack afresh from now on. */
  renew(offer: Offer): void {
    this.offer = offer;
  }

  /** The value before, if it is another now. */
  update(): { old: unknown } | undefined {
    const old = this.value;
    this.value = this.read();
    return Object.is(orUndefined(old), orUndefined(this.value)) ? undefined : { old };
  }

  private read(): unknown {
    try {
      return this.offer?.read?.();
    } catch {
      return UNREADABLE; // As `a.b.c` is while there is no `b`.
    }
  }
}

function orUndefined(value: unknown): unknown {
  return value === UNREADABLE ? undefined : value;
}
