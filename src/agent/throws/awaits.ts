import type { Awaiter, HoldReason } from '../../protocol';
import { AWAIT_MARK, isDependency } from '../../sources';
import { lazy } from '../../support/lazy';
import { isMachinery } from '../../support/machinery';
import { withoutStubs } from '../../support/program-realm';
import { awaiters, isAwaiting, placeOf } from '../node/awaiters';
import { callSites } from '../node/call-sites';
import { nodeInternal } from '../node/node-internals';
import { pauseHere } from '../stops/pause-here';
import { field, isMadeElsewhere } from './error-facts';
import { blockScope, type Mark, type MarkedVariables } from './await-marks';
import { captured, type KeptThrow, type ThrowLink, type ThrowNote, type Throws } from './throws';

/** Why the agent has paused. */
export type AwaitNews =
  /** The nearest frame of the user's may have got a rejection. `awaiters` waited for that when it was made. */
  | { type: 'resumed'; isInCatch: boolean; awaiters: Awaiter[] }
  /** It had, and its frame is kept. */
  | { type: 'arrived' };

/**
 * Which rejections to follow. V8 announces none that comes through `Promise.withResolvers` or a thenable. `caught` adds
 * those of them that reach a `catch` block, and `all` every one, at the price of a promise hook that is always on.
 */
export type Following = 'none' | 'announced' | 'caught' | 'all';

interface Rejection {
  error: unknown;
  awaiters: Awaiter[];
  pausesLeft: number;
}

interface Bindings {
  internalBinding(name: 'util'): { getPromiseDetails(promise: object): [state: number, result?: unknown] };
}

const REJECTED = 2;
const MOST_EXPECTED = 100;
const MOST_PAUSES = 10;
// A package may clean up before it passes an error on.
const EXPECTED_FOR = 2000;
// The pause for a rejection that V8 has not announced is allowed this often, in milliseconds, and in a burst of so many.
const [UNANNOUNCED_EVERY, UNANNOUNCED_BURST] = [100, 20];
// An await gets its rejection within this many rounds of microtasks, also from a thenable.
const ROUNDS = 5;

const util = lazy(() => nodeInternal<Bindings>('internal/bootstrap/realm').internalBinding('util'));

/**
 * Follows a rejection from Node or a package to the user's function that awaits it. V8 reports nothing as that function
 * goes on, but it calls a promise hook as the function ends, and the transform has put a call into its `catch` blocks.
 */
export class Awaits {
  /** The error whose arrival the agent has paused for. */
  private arrival?: unknown;
  private following: Following = 'none';
  private nextUnannounced = 0;
  private expected: Rejection[] = [];
  private until = 0;
  private stopHook?: () => void;
  private lastSettled?: object;
  /** The rejection that some promise has just got. */
  private travelling?: Rejection;
  private roundsLeft = 0;
  private readonly ownTasks = new WeakSet<object>();
  private news?: AwaitNews;
  private mayPause = false;
  private mark?: Mark;
  private offered?: KeptThrow;
  private readonly soon = Promise.resolve();

  constructor(
    private readonly throws: Throws,
    private readonly isBusy: () => boolean,
    private readonly hold: (reason: HoldReason) => void,
  ) {}

  follow(following: Following): void {
    this.following = following;
    if (following === 'all') this.startHook();
    else if (following === 'none' || this.expected.length === 0) this.forget();
  }

  /** The error has been thrown with none of the user's code on the stack. */
  expect(error: unknown): void {
    if (this.following === 'none' || this.throws.isKept(error)) return;
    this.travel(this.add(error, awaiters()));
    this.startHook();
  }

  private add(error: unknown, waiting: Awaiter[]): Rejection {
    const others = this.expected.filter((each) => !Object.is(each.error, error)).slice(-MOST_EXPECTED);
    const earlier = this.expected.find((each) => Object.is(each.error, error))?.awaiters ?? [];
    const rejection = { error, awaiters: waiting.length > 0 ? waiting : earlier, pausesLeft: MOST_PAUSES };
    this.expected = [...others, rejection];
    this.until = performance.now() + EXPECTED_FOR;
    return rejection;
  }

  private startHook(): void {
    this.stopHook ??= withoutStubs(() => nodeInternal<PromiseHooks>('internal/promise_hooks').onSettled(this.settles));
  }

  private forget(): void {
    this.expected = [];
    this.lastSettled = this.travelling = undefined;
    if (this.following === 'all') return;
    withoutStubs(() => this.stopHook?.());
    this.stopHook = undefined;
  }

  /** The transform puts this call at the start of a `catch` block. */
  caught(error: unknown): void {
    const rejection = this.rejectionOf(error, this.following === 'caught' || this.following === 'all');
    const kept = rejection && this.askForFrame(rejection, true);
    if (kept) this.arrived(error, kept);
  }

  /** The error that has arrived, and its causes. */
  examine(): ThrowLink[] {
    return this.throws.examine(this.arrival);
  }

  allowPause(): void {
    this.mayPause = true;
  }

  takeNews(): AwaitNews | undefined {
    const { news } = this;
    this.news = undefined;
    return news;
  }

  /** Finds the transform's mark in the scopes of a function, for `offer`. Returns where it says that the function is. */
  readMark(...scopes: unknown[]): number | undefined {
    this.mark = scopes.map((scope) => field(scope, AWAIT_MARK) as Mark | undefined).find(Boolean);
    return this.mark?.[0];
  }

  /** The answer to `resumed`. The first scope is made here, of the variables that V8 no longer shows. */
  offer(note: ThrowNote, block: MarkedVariables, ...objects: unknown[]): void {
    if (objects.length > 0) objects[1] = blockScope(block, this.mark);
    this.offered = captured(note, objects);
  }

  /** V8 calls this before the promise has its outcome, so each call looks at the promise before. */
  private readonly settles = (promise: object): void => {
    if (this.ownTasks.has(promise)) return;
    if (this.expected.length > 0 && performance.now() > this.until) this.forget();
    const rejected = this.lastSettled && this.rejectionIn(this.lastSettled);
    this.lastSettled = this.stopHook && promise;
    if (rejected) this.travel(rejected);
    const { travelling } = this;
    const kept = travelling && this.isSafeEnd(travelling) ? this.askForFrame(travelling, false) : undefined;
    // That comes before whatever waits for the function.
    if (kept) this.queue(() => this.rejectionIn(promise) === travelling && this.arrived(travelling?.error, kept));
  };

  /** Once the microtasks have run out, a function that ends has nothing to do with the last rejection. */
  private travel(rejection: Rejection): void {
    this.travelling = rejection;
    const count = (): void => {
      if (--this.roundsLeft > 0) this.queue(count);
      else this.travelling = undefined;
    };
    if (this.roundsLeft === 0) this.queue(count);
    this.roundsLeft = ROUNDS;
  }

  /** A microtask more puts no others out of order. */
  private queue(task: () => unknown): void {
    this.ownTasks.add(this.soon.then(task));
  }

  /** Whether the hook's caller is one of the user's functions, at a place where V8 can pause. */
  private isSafeEnd(rejection: Rejection): boolean {
    const site = callSites(4, this.settles).find((each) => each.getFileName() !== 'node:internal/promise_hooks');
    const place = site && !isAwaiting(site) ? placeOf(site, true) : undefined;
    if (!place || isMachinery(place.url) || isDependency(place.url)) return false;
    if (this.isBusy() || rejection.pausesLeft-- <= 0) return false;
    this.mayPause = false;
    this.hold({ type: 'ending', place });
    return this.mayPause;
  }

  private askForFrame(rejection: Rejection, isInCatch: boolean): KeptThrow | undefined {
    if (this.isBusy()) return undefined;
    this.pause({ type: 'resumed', isInCatch, awaiters: rejection.awaiters });
    const { offered } = this;
    this.offered = this.mark = undefined;
    return offered;
  }

  private arrived(error: unknown, kept: KeptThrow): void {
    this.expected = this.expected.filter((each) => !Object.is(each.error, error));
    this.travelling = this.lastSettled = undefined;
    if (this.expected.length === 0) this.forget();
    this.throws.assign(error, kept);
    this.arrival = error;
    this.pause({ type: 'arrived' });
    this.arrival = undefined;
  }

  private pause(news: AwaitNews): void {
    this.news = news;
    pauseHere();
    this.news = undefined;
  }

  private rejectionIn(promise: object): Rejection | undefined {
    const { 0: state, 1: result } = util().getPromiseDetails(promise);
    return state === REJECTED ? this.rejectionOf(result, this.following === 'all') : undefined;
  }

  private rejectionOf(error: unknown, mayBeUnannounced: boolean): Rejection | undefined {
    if (this.throws.isKept(error)) return undefined;
    const known = this.expected.find((each) => Object.is(each.error, error));
    if (known || !mayBeUnannounced || this.isBusy()) return known;
    const now = performance.now();
    const isRationed = this.following !== 'all' && this.nextUnannounced > now + UNANNOUNCED_BURST * UNANNOUNCED_EVERY;
    // One that the user's code was running for may be from a throw that went unseen, and not from an await.
    if (isRationed || !isMadeElsewhere(error)) return undefined;
    this.nextUnannounced = Math.max(now, this.nextUnannounced) + UNANNOUNCED_EVERY;
    return this.add(error, []);
  }
}

interface PromiseHooks {
  onSettled(hook: (promise: object) => void): () => void;
}
