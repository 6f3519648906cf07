import { type FramePlace, type Offer, Trait } from '../../protocol';
import { readOrUndefined } from '../evaluate/evaluator';
import { depthOf, type V8CallSite } from './stack';

type Marks = Map<string, unknown>;

/**
 * Tells one call of a function from all others. V8 gives frames no identity, so a call on the stack is known by its
 * depth, one that awaits by the promise that will resume it, and one that has yielded by the values of its locals.
 */
export class FollowedCall {
  state: 'running' | 'awaiting' | 'yielded' | 'ended' | 'confused' = 'running';
  /** Where its last line was. */
  site: V8CallSite;
  depth: number;
  private traits = 0;
  private resumer?: Promise<unknown>;
  private marks: Marks = new Map();
  /** The depths at which other calls of a generator are running. */
  private readonly others = new Set<number>();

  /** `sites` starts with its frame. `yieldsAt` holds the traits of the lines at which it leaves without a promise. */
  constructor(
    sites: V8CallSite[],
    traits: number,
    offer: Offer,
    private readonly yieldsAt: number,
  ) {
    this.site = sites[0] as V8CallSite;
    this.depth = depthOf(sites);
    this.startLine(sites, traits, offer);
  }

  /** How many frames `reach` must be shown. */
  framesNeeded(isInItsFunction: boolean): number {
    if (isInItsFunction && this.yieldsAt !== 0) return Infinity;
    return this.state === 'running' ? this.depth + 1 : 0;
  }

  /** Whether the place that has been reached is this call's. There is an offer if it is in the same function. */
  reach(sites: V8CallSite[], traits: number, offer: Offer | undefined): boolean {
    const depth = depthOf(sites);
    if (this.state === 'running' && depth <= this.depth) {
      const hasReturned = this.traits & Trait.returns && !(traits & (Trait.exit | Trait.handler));
      if (offer && depth === this.depth && !(traits & Trait.entry) && !hasReturned)
        return this.startLine(sites, traits, offer);
      this.state = 'ended';
    }
    if (!offer || this.yieldsAt === 0) return false;
    const isAlike = this.state === 'yielded' && this.hasMarks(offer);
    if (isAlike && !(traits & Trait.entry) && !this.others.has(depth)) {
      this.depth = depth;
      return this.startLine(sites, traits, offer);
    }
    if (isAlike && traits & this.yieldsAt) this.state = 'confused';
    if (traits & (this.yieldsAt | Trait.exit | Trait.returns | Trait.awaits)) this.others.delete(depth);
    else this.others.add(depth);
    return false;
  }

  /** Its function is about to return. One that a compiler has made of an async function returns at each `await`. */
  exit(): void {
    if (this.state === 'running') this.state = 'ended';
  }

  /** V8 makes a promise in the frame itself only for an `await`: first one for a plain value, then one to resume it. */
  promiseMade(promise: Promise<unknown>, parent: Promise<unknown>, sites: V8CallSite[]): void {
    if (this.state === 'awaiting' && parent === this.resumer) this.resumer = promise;
    if (this.state !== 'running' || depthOf(sites) !== this.depth) return;
    if (sites[0]?.getFileName() !== this.site.getFileName()) return;
    this.state = 'awaiting';
    this.resumer = promise;
  }

  jobStarts(promise: Promise<unknown>, sitesBelow: () => V8CallSite[]): void {
    this.jobEnds();
    if (this.state !== 'awaiting' || promise !== this.resumer) return;
    this.state = 'running';
    this.depth = depthOf(sitesBelow()) + 1;
  }

  /** The stack is empty between two jobs. */
  jobEnds(): void {
    if (this.state === 'running') this.state = 'ended';
    this.others.clear();
  }

  /** Where it is in the whole stack of a pause. */
  placeIn(sites: V8CallSite[]): FramePlace | undefined {
    const index = depthOf(sites) - this.depth;
    const site = sites[index];
    if (this.state !== 'running' || !site) return undefined;
    const place = positionOf(site);
    return { ...place, above: sites.slice(0, index).filter((other) => isAt(other, place)).length };
  }

  private startLine(sites: V8CallSite[], traits: number, { marks = {} }: Offer): true {
    this.site = sites[0] as V8CallSite;
    this.traits = traits;
    this.state = traits & this.yieldsAt ? 'yielded' : 'running';
    if (this.state === 'yielded')
      this.marks = new Map(Object.entries(marks).map(([key, read]) => [key, readOrUndefined(read)]));
    return true;
  }

  private hasMarks({ marks = {} }: Offer): boolean {
    return Object.entries(marks).every(
      ([key, read]) => !this.marks.has(key) || Object.is(this.marks.get(key), readOrUndefined(read)),
    );
  }
}

/** The sites from a frame of the paused stack on. */
export function sitesFrom(sites: V8CallSite[], place: FramePlace): V8CallSite[] {
  const site = sites.filter((each) => isAt(each, place))[place.above];
  return site ? sites.slice(sites.indexOf(site)) : [];
}

function positionOf(site: V8CallSite): Omit<FramePlace, 'above'> {
  return { lineNumber: (site.getLineNumber() ?? 0) - 1, columnNumber: (site.getColumnNumber() ?? 0) - 1 };
}

function isAt(site: V8CallSite, place: Omit<FramePlace, 'above'>): boolean {
  const { lineNumber, columnNumber } = positionOf(site);
  return lineNumber === place.lineNumber && columnNumber === place.columnNumber;
}
