import { type PastCaller, type PastLine, RECORD_LIMITS, type Spot } from '../../protocol';
import { remember } from '../../support/lazy';
import { spotOf, type V8CallSite } from '../watch/stack';
import { Copier, type Copy, MISSING } from './copier';
import { viewsOf } from './past-values';

// The newest line is the present one.
const SLOTS = RECORD_LIMITS.lines + 1;
const MOST_BYTES = RECORD_LIMITS.megabytes * 2 ** 20;
const CALLERS_OF_DEEP_STACK = 20;

interface Line {
  number: number;
  file: number;
  offset: number;
  values: unknown[];
  copies: Copy[];
  caller?: Caller;
}

/** Lines share the callers that have not moved between them. */
interface Caller extends Spot {
  isAsync: boolean;
  line?: Line;
  caller?: Caller;
}

/** The span of a line's function. It is given only if the call has had a line recorded since it began or was resumed. */
export type CallPlace = [start: number, end: number];

/** The last lines that ran, with their locals and their callers. */
export class Recorder {
  /** The numbers of the oldest and the newest line. */
  first = 1;
  last = 0;
  private readonly ring: (Line | undefined)[] = [];
  private readonly copier = new Copier();
  /** The callers of the newest line, and the last line at each depth. Both start at the bottom of the stack. */
  private readonly callers: Caller[] = [];
  private readonly lines: (Line | undefined)[] = [];
  /** The lines of the stack that is being looked at. A caller's may have left the ring. */
  private shown = new Map<number, { line: Line; views?: unknown[] }>();
  /** The names that stack traces have for the files. */
  private readonly urls = new Map<number, string>();
  /** Whether `callers` and the newest line are the whole stack as it was at that line. */
  private isStackKnown = false;
  /** The function of the newest line, if there is just one call of it on the stack. */
  private soleCall?: { file: number; start: number; end: number };

  /** After a gap, the lines that the callers were last seen at may be those of other calls. */
  add(file: number, offset: number, values: unknown[], sites: V8CallSite[], followsGap = false): void {
    const isDeep = sites.length > RECORD_LIMITS.frames;
    if (isDeep || followsGap) this.lines.length = 0;
    const caller = this.follow(sites.slice(1, isDeep ? CALLERS_OF_DEEP_STACK : undefined).reverse());
    const line = this.append(file, offset, values, caller);
    this.lines.length = this.callers.length;
    if (!isDeep) this.lines.push(line);
    remember(this.urls, file, () => sites[0]?.getFileName() ?? '');
    this.isStackKnown = !isDeep && !followsGap;
    this.soleCall = undefined;
  }

  /** Adds a line with no stack trace, which is much of the cost. False unless it is certain which call the line is of. */
  addToCall(file: number, offset: number, values: unknown[], place: CallPlace): boolean {
    const { soleCall } = this;
    if (soleCall?.file !== file || soleCall.start !== place[0] || soleCall.end !== place[1]) {
      const depth = this.depthOfSoleCall(file, place);
      if (depth === undefined) return false;
      this.callers.length = depth;
      this.lines.length = depth + 1;
      this.soleCall = { file, start: place[0], end: place[1] };
    }
    const { callers } = this;
    this.lines[callers.length] = this.append(file, offset, values, callers.at(-1));
    return true;
  }

  /** A line and its callers, innermost first. Their values can be read until the next call. */
  show(number: number): { line: PastLine; callers: PastCaller[] } | undefined {
    const line = number >= this.first && number <= this.last ? this.ring[number % SLOTS] : undefined;
    if (!line) return undefined;
    this.shown = new Map();
    const callers: PastCaller[] = [];
    for (let { caller } = line; caller; caller = caller.caller) {
      const { url, offset, isAsync } = caller;
      callers.push({ url, offset, isAsync, line: caller.line && this.describe(caller.line) });
    }
    return { line: this.describe(line), callers };
  }

  newest(): { file: number; offset: number } | undefined {
    const line = this.ring[this.last % SLOTS];
    return line && { file: line.file, offset: line.offset };
  }

  value(number: number, index: number): unknown {
    const shown = this.shown.get(number);
    if (!shown) throw new Error('This line is no longer in the record.');
    return (shown.views ??= viewsOf(shown.line.values, shown.line.copies))[index];
  }

  /** The call was on the stack at the newest line. So if that had only one frame in the function's span, this is it. */
  private depthOfSoleCall(file: number, place: CallPlace): number | undefined {
    const { callers, urls } = this;
    const [url, newest] = [urls.get(file), this.lines[callers.length]];
    if (!this.isStackKnown || !newest || !url) return undefined;
    const isInside = (offset: number): boolean => offset >= place[0] && offset <= place[1];
    let depth = urls.get(newest.file) === url && isInside(newest.offset) ? callers.length : undefined;
    for (let at = 0; at < callers.length; at++) {
      const caller = callers[at] as Caller;
      if (!isInside(caller.offset) || caller.url !== url) continue;
      if (depth !== undefined) return undefined;
      depth = at;
    }
    return depth;
  }

  private append(file: number, offset: number, given: unknown[], caller: Caller | undefined): Line {
    const number = this.last + 1;
    const { values, copies } = this.copier.copy(number, given);
    while (this.first < number && (number - this.first >= SLOTS || this.copier.size > MOST_BYTES)) this.dropOldest();
    this.last = number;
    return (this.ring[number % SLOTS] = { number, file, offset, caller, values, copies });
  }

  private describe(line: Line): PastLine {
    const { number, file, offset, values } = line;
    this.shown.set(number, { line });
    return { number, file, offset, missing: values.flatMap((value, index) => (value === MISSING ? [index] : [])) };
  }

  /** Brings the callers up to date with `sites`, outermost first, and gives the innermost. */
  private follow(sites: V8CallSite[]): Caller | undefined {
    const { callers, lines } = this;
    let below: Caller | undefined;
    sites.forEach((site, depth) => {
      const { url, offset } = spotOf(site);
      // A line that had other callers belongs to a call that is over.
      const line = lines[depth]?.caller === below ? lines[depth] : undefined;
      const old = callers[depth];
      const isSame = old?.offset === offset && old.url === url && old.line === line && old.caller === below;
      below = callers[depth] = isSame ? old : { url, offset, isAsync: site.isAsync(), line, caller: below };
    });
    callers.length = sites.length;
    return below;
  }

  private dropOldest(): void {
    const slot = this.first % SLOTS;
    this.copier.release(this.first++, this.ring[slot]?.copies ?? []);
    this.ring[slot] = undefined;
  }
}
