import {
  contains,
  hasCall,
  isCallAfterArguments,
  isLoop,
  isMarkedExpression,
  isNewLine,
  type LineVisit,
  matchUnit,
  NEVER,
  oneLineLoopOf,
  ownAncestors,
  ownCodeHas,
  placesFrom,
  type Span,
  subtract,
  type Unit,
  visitOf,
} from '../../sources';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import { consumersOf, withGeneratorsCaught } from './generator-steps';
import { locationsIn, locationsInChains, nextLocations } from './next-locations';
import type { ReliableSteps } from './reliable-steps';
import { isAtEndOfImport, leaveSkipped, runToEntry } from './skipped-code';

// More breakpoints than this take longer to set than to work out which of them are needed.
const FEW_LOCATIONS = 24;

/** The line that a frame is on, as the last one visited. */
export function visitAt({ at, position, isReturning }: Frame): LineVisit {
  const match = at && !isReturning ? matchUnit(at.code, at.offset) : undefined;
  return match ? visitOf(match.file, match.source) : { ...position, rank: NEVER - 1, newFrom: NEVER };
}

/** Moves by lines of the source. */
export class Stepper {
  /** Who awaits the function that was about to return at the last pause. */
  private awaiter?: Frame;

  constructor(private readonly steps: ReliableSteps) {}

  /** To the next line that runs, in whatever function of the user's. */
  async step(from: Pause): Promise<Pause> {
    await from.top.load();
    const last = visitAt(from.top);
    for (let pause = from; ;) {
      const previous = pause;
      pause = await withGeneratorsCaught(this.steps, previous, () => this.advance(previous, true));
      if (await this.isNewLine(pause, previous, last)) return pause;
    }
  }

  /** To the next line of `frame`, or of whatever runs once that has returned. */
  async next(from: Pause, frame: Frame): Promise<Pause> {
    await frame.load();
    const last = visitAt(frame);
    const { throwCount } = this.steps;
    let pause = await this.steps.outTo(from, from.depth - from.frames.indexOf(frame));
    if (from.isThrow) pause = await this.steps.backInCaller(from, pause);
    for (let previous = from; pause === from || !(await this.isNewLine(pause, previous, last));) {
      previous = pause;
      pause = await this.advance(pause, false);
      if (from.isThrow || this.steps.throwCount > throwCount) pause = await this.steps.backInCaller(from, pause);
    }
    return pause;
  }

  /** To a line of `frame` from `line` on, or to whatever runs once that has returned. */
  async until(from: Pause, frame: Frame, line: number): Promise<Pause> {
    let pause = await this.next(from, frame);
    while (pause.top.isSameFunction(frame) && visitAt(pause.top).line < line) {
      const loop = this.loopBefore(pause, line);
      const previous = pause;
      pause = loop ? await this.through(pause, loop) : pause;
      if (!loop || !(await this.isNewLine(pause, previous, undefined))) pause = await this.next(pause, pause.top);
    }
    return pause;
  }

  /** Runs the top frame without a pause while it is inside `span`. */
  async through(from: Pause, span: Span): Promise<Pause> {
    const { steps } = this;
    const { at, body } = from.top;
    if (!at || !body) return steps.over(from);
    const holes = [...body.returnOffsets.map((start) => ({ start, end: start + 1 })), ...body.lastBeforeUnseenReturn];
    const skipped = subtract(span, holes);
    const isSkipped = (offset: number): boolean => skipped.some((part) => contains(part, offset));
    // V8 takes some microseconds for each statement that it skips, and none for running to a breakpoint.
    if (!body.hasLoop || body.suspensions.some((offset) => contains(span, offset))) return steps.over(from, skipped);
    const outside = (await locationsIn(at, body)).map(({ offset }) => offset).filter((offset) => !isSkipped(offset));
    const near = outside.length > FEW_LOCATIONS ? await nextLocations(from.top, span.end - 1) : outside;
    return steps.toOffsets(
      from,
      outside.filter((offset) => near.includes(offset) || contains(span, offset)),
    );
  }

  /** One move towards the next line. */
  private async advance(pause: Pause, entersCalls: boolean): Promise<Pause> {
    const { steps } = this;
    const { top } = pause;
    if (await isAtEndOfImport(pause)) return runToEntry(steps, 'all');
    if (!(await top.isUsers(steps.skip)) || !top.at) return leaveSkipped(steps, pause);
    const match = top.isReturning || top.isMisplaced ? undefined : matchUnit(top.at.code, top.at.offset);
    const move = (): Promise<Pause> => (entersCalls || top.isReturning ? steps.into(pause) : steps.over(pause));
    this.awaiter = top.isReturning && top.body?.isAsync ? (await pause.awaiters())[0]?.frame : undefined;
    // From the pause before an optional chain, V8 would step past the chain's own stop.
    if (top.at.offset === 0 && top.body) {
      const offsets = await locationsInChains(top.at, top.body);
      if (offsets.length > 0) return steps.withNet([{ frame: top, offsets }], move);
    }
    if (!match) return move();
    const around = ownAncestors(match.generated);
    const oneLiner = oneLineLoopOf(match.file, match.source);
    const loop =
      oneLiner &&
      around.filter(isLoop)[
        ownAncestors(match.source)
          .filter(isLoop)
          .findIndex((node) => node === oneLiner)
      ];
    if (loop && !(entersCalls && hasCall(loop))) return this.through(pause, loop);
    if (loop)
      return steps.into(
        pause,
        subtract(loop, [...(top.body?.nested ?? []), ...(top.body?.lastBeforeUnseenReturn ?? [])]),
      );
    // V8's step never ends at the statement that it started from, and before Node 26 a call in the test of a
    // `do` loop counts as a part of the statement above it.
    const isDoTest = match.generated.role === 'loop-test' && around.at(-1)?.type === 'DoWhileStatement';
    if (isDoTest || repeatsAlone(match.generated)) return steps.catchingIn([top], move);
    // At a `yield` V8 waits for the generator to resume, but the next line to run is the consumer's.
    if (entersCalls && ownCodeHas(match.source.node, ({ type }) => type === 'YieldExpression', match.source.span)) {
      return steps.catchingIn(await consumersOf(steps, pause), move);
    }
    return move();
  }

  private async isNewLine(pause: Pause, previous: Pause, last: LineVisit | undefined): Promise<boolean> {
    const { top } = pause;
    const stop = (await top.isUsers(this.steps.skip)) ? await pause.lineStop() : undefined;
    if (!stop || !top.at || !isNewLine(stop, last)) return false;
    // A breakpoint is hit only at the start of a statement. A step also ends at a call or an `await` at the same offset.
    const before =
      pause.hit || pause.gate || stop.isAtReturn ? undefined : await this.lastSeen(top, pause, previous)?.load();
    const match = before && matchUnit(before.code, before.offset);
    // V8 names the first offset for an optional chain in a loop's head, too.
    if (stop.offset === 0 && before && before.offset > 0) return false;
    if (!before || match?.source.node !== stop.unit.node) return true;
    if (before.offset < stop.offset) return !isMarkedExpression(match.source);
    return repeatsAlone(match.generated) && !isCallAfterArguments(top.at.code, stop.offset, before.offset);
  }

  /** The frame as it was at the pause before, if it was there. */
  private lastSeen(frame: Frame, pause: Pause, previous: Pause): Frame | undefined {
    const below = previous.frameAtDepth(pause.depth);
    if (below?.isSameFunction(frame) && !below.isReturning) return below;
    if (!frame.body?.suspensions.length) return undefined;
    if (!previous.top.isReturning)
      return previous.depth >= pause.depth && previous.top.isSameFunction(frame) ? previous.top : undefined;
    return this.awaiter?.script === frame.script ? this.awaiter : undefined;
  }

  /** The outermost loop around the top frame whose code is all above `line`, in the generated code. */
  private loopBefore({ top: { at } }: Pause, line: number): Span | undefined {
    const match = at && matchUnit(at.code, at.offset);
    if (!match) return undefined;
    const [later] = placesFrom(match.file, line);
    const index = ownAncestors(match.source)
      .filter(isLoop)
      .findIndex(({ end }) => end <= (later?.span.start ?? Infinity));
    return ownAncestors(match.generated).filter(isLoop)[index];
  }
}

/** Whether the unit is all that a loop runs: the one statement of a loop with no test. */
function repeatsAlone(unit: Unit): boolean {
  const loop = ownAncestors(unit).findLast(isLoop);
  if (!loop || (loop.body.type === 'BlockStatement' && loop.body.body.length > 1)) return false;
  if (loop.type === 'ForStatement') return !loop.update && (!loop.test || loop.test.type === 'Literal');
  return 'test' in loop && /^(Literal|UnaryExpression)$/.test(loop.test.type);
}
