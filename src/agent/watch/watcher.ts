import { promiseHooks } from 'node:v8';
import {
  type Change,
  type Ending,
  type FramePlace,
  type News,
  type Offer,
  Trait,
  type WatchSpec,
  type WatchStart,
} from '../../protocol';
import { FollowedCall, sitesFrom } from './followed-call';
import { type Marker, sitesBelowEvaluation, sitesBelowHook, spotOf, type V8CallSite } from './stack';
import { UNREADABLE, Watch } from './watch';

// Enough to get from inside a package down to the line that called it.
const BLAMED_FRAMES = 30;
// A `finally` block may end with a return that was under way, and that V8 has no pause for.
const MAY_LEAVE = Trait.returns | Trait.awaits | Trait.yields | Trait.handler;

/** What has been running since the watches were last read. */
interface Suspect {
  sites: V8CallSite[];
  mayHaveLeft?: boolean;
}

const NOBODY: Suspect = { sites: [] };

export interface WatcherHost {
  format(value: unknown): string;
  /** False inside an evaluation, and once the debugger has gone. */
  isProgramRunning(): boolean;
}

/** Reads the watches between any two lines, and around each promise job, and notes who changed them. */
export class Watcher {
  private readonly watches = new Map<number, Watch>();
  private readonly changes = new Map<number, Change>();
  private readonly endings: Ending[] = [];
  private suspect = NOBODY;
  private readonly makers = new WeakMap<Promise<unknown>, V8CallSite[]>();
  private stopHooks?: () => void;
  private isReading = false;

  constructor(private readonly host: WatcherHost) {}

  get hasNews(): boolean {
    return this.changes.size > 0 || this.endings.length > 0;
  }

  configure(specs: WatchSpec[]): void {
    const { watches } = this;
    for (const id of watches.keys()) if (!specs.some((spec) => spec.id === id)) watches.delete(id);
    for (const spec of specs) if (!watches.has(spec.id)) watches.set(spec.id, new Watch(spec));
    if (watches.size > 0) return void (this.stopHooks ??= this.hookPromises());
    this.stopHooks?.();
    this.stopHooks = undefined;
    this.suspect = NOBODY;
    this.takeNews();
  }

  /** Starts a watch at a pause. False if its frame is not to be found. */
  begin(marker: Marker, offer: Offer, start: WatchStart): boolean {
    const watch = this.watches.get(offer.id);
    const sites = sitesBelowEvaluation(marker, Infinity);
    const own = sitesFrom(sites, start.place);
    if (!watch || (start.isOfCall && own.length === 0)) return false;
    watch.bind(offer, start.file);
    if (start.isOfCall) watch.call = new FollowedCall(own, start.traits, offer, start.yieldsAt);
    else if (start.traits & Trait.topLevel) watch.topLevelSite = own[0];
    this.suspect = { sites: sites.slice(0, BLAMED_FRAMES), mayHaveLeft: true };
    return true;
  }

  /** The program is about to run a line, or to return. */
  reach(marker: Marker, file: number, traits: number, offers: Offer[]): void {
    const offerFor = ({ spec }: Watch): Offer | undefined => offers.find(({ id }) => id === spec.id);
    let needed = traits & (MAY_LEAVE | Trait.exit) ? BLAMED_FRAMES : 1;
    for (const watch of this.watches.values())
      needed = Math.max(needed, watch.call?.framesNeeded(offerFor(watch) !== undefined) ?? 0);
    const sites = sitesBelowEvaluation(marker, needed);
    this.isReading = true;
    for (const watch of this.watches.values()) {
      this.check(watch, this.suspect);
      if (watch.call) this.reachInCall(watch, watch.call, sites, traits, offerFor(watch));
      else this.reachInFile(watch, sites, file, traits, offerFor(watch));
    }
    this.isReading = false;
    this.suspect = traits & Trait.exit ? { sites: sites.slice(1) } : { sites, mayHaveLeft: (traits & MAY_LEAVE) !== 0 };
  }

  /** Reads the watches at a pause or at the end. */
  checkAll(): void {
    for (const watch of this.watches.values()) this.check(watch, this.suspect);
  }

  /** From the watch's own frame at a pause. */
  renew(offer: Offer): void {
    const watch = this.watches.get(offer.id);
    if (offer.read && watch?.isBound) watch.renew(offer);
  }

  /** Takes the values as they are, for a change that the user has made. */
  acceptAll(): void {
    for (const watch of this.watches.values()) watch.update();
  }

  placeOfCall(marker: Marker, id: number): FramePlace | undefined {
    return this.watches.get(id)?.call?.placeIn(sitesBelowEvaluation(marker, Infinity));
  }

  /** The call has been dropped, and so will not be seen to return. */
  endCall(id: number): void {
    this.watches.get(id)?.call?.exit();
  }

  valueOf(id: number): string | undefined {
    const watch = this.watches.get(id);
    return watch?.isBound ? this.print(watch, watch.value) : undefined;
  }

  takeNews(): News {
    const changes = [...this.changes.values()];
    this.changes.clear();
    return { changes, endings: this.endings.splice(0) };
  }

  private reachInCall(watch: Watch, call: FollowedCall, sites: V8CallSite[], traits: number, offer?: Offer): void {
    const lastLine = call.site;
    if (call.reach(sites, traits, offer)) {
      // What the old offer could not see is on the stack, where only the call's own code can have changed it.
      if (offer?.read) this.checkAfresh(watch, offer, lastLine);
      if (traits & Trait.exit) call.exit();
    }
    if (call.state !== 'ended' && call.state !== 'confused') return;
    const { id } = watch.spec;
    watch.call = undefined;
    this.endings.push({ id, how: watch.holdsObject ? 'kept' : call.state });
    if (!watch.holdsObject) this.watches.delete(id);
  }

  private reachInFile(watch: Watch, sites: V8CallSite[], file: number, traits: number, offer?: Offer): void {
    const isTopLevel = (traits & Trait.topLevel) !== 0;
    const isOwn = isTopLevel && watch.file === file;
    if (offer?.read && isOwn) this.checkAfresh(watch, offer, watch.topLevelSite);
    else if (offer?.read && !watch.isBound && (isTopLevel || !watch.spec.isOfFile || Watch.canRead(offer)))
      watch.bind(offer, file);
    if (isTopLevel && watch.file === file) watch.topLevelSite = sites[0];
  }

  private checkAfresh(watch: Watch, offer: Offer, lastLine: V8CallSite | undefined): void {
    watch.renew(offer);
    this.check(watch, lastLine ? { sites: [lastLine] } : this.suspect);
  }

  private check(watch: Watch, { sites, mayHaveLeft = false }: Suspect): void {
    const changed = watch.update();
    if (!changed) return;
    const { id } = watch.spec;
    // Skipped code may change it many times before any line of the user's can stop.
    const from = this.changes.get(id)?.from ?? this.print(watch, changed.old);
    const stack = sites.slice(0, BLAMED_FRAMES).map(spotOf);
    this.changes.set(id, { id, from, to: this.print(watch, watch.value), stack, mayHaveLeft });
  }

  private print({ spec }: Watch, value: unknown): string {
    if (value !== UNREADABLE) return this.host.format(value);
    return spec.isName ? 'undefined' : '<no value>';
  }

  /** An `await` leaves a line and comes back to it with no place to pause at. These hooks see both. */
  private hookPromises(): () => void {
    const init = (promise: Promise<unknown>, parent: Promise<unknown> | undefined): void => {
      if (!parent) return;
      this.inHook(() => {
        const depths = this.calls().map((call) => call.framesNeeded(false));
        const sites = sitesBelowHook(init, Math.max(BLAMED_FRAMES, ...depths));
        this.checkInHook({ sites });
        for (const call of this.calls()) call.promiseMade(promise, parent, sites);
        this.makers.set(promise, sites);
        this.suspect = { sites: sites.slice(1) };
      });
    };
    const before = (promise: Promise<unknown>): void =>
      this.inHook(() => {
        this.checkInHook(this.suspect);
        for (const call of this.calls()) call.jobStarts(promise, () => sitesBelowHook(before, Infinity));
        this.suspect = { sites: this.makers.get(promise) ?? [] };
      });
    const after = (): void =>
      this.inHook(() => {
        this.checkInHook(this.suspect);
        for (const call of this.calls()) call.jobEnds();
        this.suspect = NOBODY;
      });
    const stops = [promiseHooks.onInit(init), promiseHooks.onBefore(before), promiseHooks.onAfter(after)];
    return () => stops.forEach((stop) => void (stop as () => void)());
  }

  private inHook(work: () => void): void {
    if (this.isReading || !this.host.isProgramRunning()) return;
    this.isReading = true;
    try {
      work();
    } finally {
      this.isReading = false;
    }
  }

  private checkInHook(suspect: Suspect): void {
    for (const watch of this.watches.values()) if (watch.isReadableAnywhere) this.check(watch, suspect);
  }

  private calls(): FollowedCall[] {
    return [...this.watches.values()].flatMap(({ call }) => call ?? []);
  }
}
