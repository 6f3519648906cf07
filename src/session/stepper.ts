import { hasCall, isCallAfterArguments, ownCodeHas, subtract } from '../sources/control-flow';
import { matchUnit, oneLineLoopOf, visitOf } from '../sources/line-stops';
import { isNewLine, type LineVisit, NEVER } from '../sources/line-visit';
import { contains, type Span } from '../sources/lines';
import type { Node } from '../sources/syntax';
import { isLoop, ownAncestors } from '../sources/units';
import type { Frame } from './frame';
import type { Pause } from './pause';
import type { Run } from './run';

// More breakpoints than this take longer to set than to work out which of them are needed.
const FEW_LOCATIONS = 24;

/** The line that a frame is on, as the last one visited. */
export function visitAt({ at, position, isReturning }: Frame): LineVisit {
  const match = at && !isReturning ? matchUnit(at.code, at.offset) : undefined;
  return match ? visitOf(match.file, match.source) : { ...position, rank: NEVER - 1, newFrom: NEVER };
}

/** Moves by lines of the source. */
export class Stepper {
  constructor(private readonly run: Run) {}

  /** To the next line that runs, in whatever function of the user's. */
  async step(from: Pause): Promise<Pause> {
    await from.top.load();
    const last = visitAt(from.top);
    for (let pause = from; ;) {
      const previous = pause;
      pause = await this.advance(pause, true);
      if (await this.isNewLine(pause, previous, last)) return pause;
    }
  }

  /** To the next line of `frame`, or of whatever runs once that has returned. */
  async next(from: Pause, frame: Frame): Promise<Pause> {
    await frame.load();
    const last = visitAt(frame);
    let pause = await this.run.outTo(from, from.depth - from.frames.indexOf(frame));
    for (let previous = from; pause === from || !(await this.isNewLine(pause, previous, last));) {
      previous = pause;
      pause = await this.advance(pause, false);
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
    const { run } = this;
    const { at, body } = from.top;
    if (!at || !body) return run.over(from);
    const holes = [...body.returnOffsets.map((start) => ({ start, end: start + 1 })), ...body.lastBeforeUnseenReturn];
    const skipped = subtract(span, holes);
    const isSkipped = (offset: number): boolean => skipped.some((part) => contains(part, offset));
    // V8 takes some microseconds for each statement that it skips, and none for running to a breakpoint.
    if (!body.hasLoop || body.suspensions.some((offset) => contains(span, offset))) return run.over(from, skipped);
    const outside = (await run.locationsIn(at, body))
      .map(({ offset }) => offset)
      .filter((offset) => !isSkipped(offset));
    const near = outside.length > FEW_LOCATIONS ? await run.followers(from.top, span.end - 1) : outside;
    return run.toOffsets(
      from,
      outside.filter((offset) => near.includes(offset) || contains(span, offset)),
    );
  }

  /** One move towards the next line. */
  private async advance(pause: Pause, entersCalls: boolean): Promise<Pause> {
    const { run } = this;
    const { top } = pause;
    if (!(await top.isUsers(run.skip)) || !top.at) return this.leaveSkipped(pause);
    const match = top.isReturning ? undefined : matchUnit(top.at.code, top.at.offset);
    const move = (): Promise<Pause> => (entersCalls || top.isReturning ? run.into(pause) : run.over(pause));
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
      return run.into(
        pause,
        subtract(loop, [...(top.body?.nested ?? []), ...(top.body?.lastBeforeUnseenReturn ?? [])]),
      );
    // V8's step never ends at the statement that it started from.
    const innermost = around.findLast(isLoop);
    if (
      innermost &&
      isEndless(innermost) &&
      innermost.body.type === 'BlockStatement' &&
      innermost.body.body.length === 1
    ) {
      const stop = await pause.lineStop();
      if (stop) return run.withNet([{ frame: top, offsets: [stop.offset] }], move);
    }
    // At a `yield` V8 waits for the generator to resume, but the next line to run is the consumer's.
    if (entersCalls && ownCodeHas(match.source.node, ({ type }) => type === 'YieldExpression', match.source.span)) {
      const consumer = (await pause.nearestUserFrame(run.skip, 1)) ?? (await pause.awaiters())[0]?.frame;
      if (consumer) return run.catchingIn([consumer], move);
    }
    return move();
  }

  /** V8 passes over most skipped code by itself. What it stops in, such as a bundled package, it learns of here. */
  private async leaveSkipped(pause: Pause): Promise<Pause> {
    const { top } = pause;
    if (top.script && !top.script.url.startsWith('node:'))
      await top.script.passOver((path) => this.run.skip.isSkipped(path));
    return this.run.into(pause);
  }

  private async isNewLine(pause: Pause, previous: Pause, last: LineVisit | undefined): Promise<boolean> {
    const { top } = pause;
    const stop = (await top.isUsers(this.run.skip)) ? await pause.lineStop() : undefined;
    if (!stop || !top.at || !isNewLine(stop, last)) return false;
    if (pause.hit) return true;
    const before = previous.depth > pause.depth ? previous.frameAtDepth(pause.depth) : undefined;
    const resumed = top.body?.suspensions.length && previous.top.isSameFunction(top) ? previous.top : undefined;
    const awaiter = previous.top.isReturning && top.body?.isAsync ? stop.offset : undefined;
    const lastSeenAt = (await (before?.isSameFunction(top) ? before : resumed)?.load())?.offset ?? awaiter;
    return lastSeenAt === undefined || !isCallAfterArguments(top.at.code, stop.offset, lastSeenAt);
  }

  /** The outermost loop around the top frame that ends above `line`, in the generated code. */
  private loopBefore({ top: { at } }: Pause, line: number): Span | undefined {
    const match = at && matchUnit(at.code, at.offset);
    if (!match) return undefined;
    const index = ownAncestors(match.source)
      .filter(isLoop)
      .findIndex(({ end }) => match.file.positionOf(end - 1).line < line);
    return ownAncestors(match.generated).filter(isLoop)[index];
  }
}

function isEndless(loop: Node): boolean {
  if (loop.type === 'ForStatement') return !loop.update && (!loop.test || loop.test.type === 'Literal');
  return (
    (loop.type === 'WhileStatement' || loop.type === 'DoWhileStatement') &&
    /Literal|UnaryExpression/.test(loop.test.type)
  );
}
