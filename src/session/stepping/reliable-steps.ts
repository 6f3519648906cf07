import { contains, hasCall, isFunction, type Span, unitAt } from '../../sources';
import { isMachinery } from '../../support/machinery';
import type { EntryScope } from '../breakpoints/instrumenter';
import { Storms } from '../crashes/storms';
import type { Frame } from '../v8/frame';
import { restoreFullSpeed } from '../v8/full-speed';
import type { Pause } from '../v8/pause';
import { NET } from '../v8/probes';
import { nextLocations } from './next-locations';
import { resumeStep } from './resume-step';
import { skipListOf } from './skip-list';
import { StepSender } from './step-sender';

const PARSED_AT_ONCE = 100_000;

let lastNet = 0;

/**
 * V8's own steps, made dependable. A pause that the user never sees ends V8's step, and some returns have no pause at
 * all: each method here ends where the step should have, or throws the Arrival at a stop that came first.
 */
export class ReliableSteps extends StepSender {
  /** Runs until a stop. `atPause` sees each pause that is none. */
  async forever(atPause?: (pause: Pause) => Promise<unknown>): Promise<never> {
    if (this.lastPause && this.thread.isHalted) await restoreFullSpeed(this.thread, this.lastPause.top);
    const storms = new Storms(this);
    for (;;) {
      const pause = await this.go('resume', undefined, 'running');
      if (pause.isThrow && this.throws.isInStorm && (await storms.outlast(pause))) this.throws.stormHasPassed();
      const { isAtStart, top } = pause;
      await atPause?.(pause);
      // That pause leaves the top level instrumented, until an anchor has come and gone. The anchor needs a parse.
      if (!isAtStart || !top.script || top.script.url.startsWith('node:') || top.script.length > PARSED_AT_ONCE)
        continue;
      await top.load();
      await this.secure();
      await restoreFullSpeed(this.thread, top);
    }
  }

  /** To the next statement of the top frame, or to where that frame is left. V8 does not pause in `skipped`. */
  over(from: Pause, skipped?: Span[]): Promise<Pause> {
    return this.guarded(from, false, async () =>
      resumeStep(this, from, await this.go('stepOver', skipListOf(from.top, skipped, true)), skipped),
    );
  }

  /** As `over`, but also into a call. */
  into(from: Pause, skipped?: Span[]): Promise<Pause> {
    return this.guarded(from, false, async () => {
      // V8 would step into the call that an armed checkpoint makes.
      let pause = await this.go('stepInto', skipListOf(from.top, skipped, !this.thread.probes.hasArmedCheckpoints));
      while (pause.isThrow || isInPromiseHook(pause)) {
        const staysInHook = !pause.isThrow && !pause.top.isReturning;
        pause = await (staysInHook ? this.go('stepOver', undefined, 'entering') : this.go('stepInto'));
      }
      return pause;
    });
  }

  /** Until at most `depth` frames are left. */
  async outTo(from: Pause, depth: number): Promise<Pause> {
    let pause = from;
    while (pause.depth > depth || pause.isThrow) {
      pause = await (pause.isThrow ? this.pastThrow(pause, depth) : this.out(pause));
    }
    return pause;
  }

  /** After a throw, back in one of the calls that were on the stack at `from`, and not in what a package's handler calls. */
  async backInCaller(from: Pause, pause: Pause): Promise<Pause> {
    const isOld = (frame: Frame, depth: number): boolean => from.frameAtDepth(depth)?.isSameFunction(frame) === true;
    if (isOld(pause.top, pause.depth)) return pause;
    for (const [index, frame] of pause.frames.entries()) {
      const depth = pause.depth - index;
      if (isOld(frame, depth) && (await frame.isUsers(this.skip))) return this.outTo(pause, depth);
    }
    return pause;
  }

  /** At full speed, until the top frame is at one of the offsets or has been left. It must not be suspended meanwhile. */
  async toOffsets(from: Pause, offsets: number[]): Promise<Pause> {
    const { top, depth } = from;
    const pause = await this.guarded(from, true, () =>
      this.withNet([{ frame: top, offsets }], () => this.go('stepOut')),
    );
    // With the net gone, recursion costs one pause and not one for each call.
    return this.outTo(pause, depth);
  }

  /** Runs `move` with a pause wherever the frames can go on. */
  async catchingIn(frames: Frame[], move: () => Promise<Pause>): Promise<Pause> {
    const nets = await Promise.all(frames.map(async (frame) => ({ frame, offsets: await nextLocations(frame) })));
    return this.withNet(nets, move);
  }

  /** Runs `move` with a pause on each of those ways into the user's code. */
  async catchingEntries(scope: EntryScope, move: () => Promise<Pause>): Promise<Pause> {
    await this.instrumenter.catchEntries(scope);
    try {
      return await move();
    } finally {
      await this.secure();
      await this.instrumenter.catchEntries('none');
    }
  }

  /** Out of the top frame. Node 20 aborts if V8's own step does that in an async generator. */
  async out(from: Pause): Promise<Pause> {
    if (this.nodeMajor > 20 || !(await isAsyncGenerator(from.top)))
      return this.guarded(from, true, () => this.go('stepOut'));
    const caller = (await from.nearestUserFrame(this.skip, 1)) ?? (await from.awaiters())[0]?.frame;
    return this.catchingIn(caller ? [caller] : [], () => this.go(caller ? 'resume' : 'stepOver'));
  }

  /** To where a throw is caught. Only a step into goes on where the throw turns into a rejection. */
  pastThrow(thrown: Pause, depth: number): Promise<Pause> {
    const goal = thrown.frameAtDepth(depth);
    return this.catchingIn(goal ? [goal] : [], () => this.into(thrown));
  }

  /** Runs on until some call of the frame's function goes on from where the frame is. */
  untilCaughtIn(frame: Frame): Promise<Pause> {
    return this.catchingIn([frame], async () => {
      for (;;) {
        const pause = await this.go('resume');
        if (pause.isAtNet) return pause;
      }
    });
  }

  get nodeMajor(): number {
    return this.thread.identity?.nodeMajor ?? 0;
  }

  /** Catches the caller if the top frame may return with no pause. `isWhole` is for a run through all of its code. */
  private async guarded(from: Pause, isWhole: boolean, move: () => Promise<Pause>): Promise<Pause> {
    const isNodes = /^(node|wasm):/.test(from.top.script?.url ?? '');
    // Node's own functions return through `finally` too, and a net is cheaper than a look at their text.
    const caller = isWhole && isNodes ? await from.nearestUserFrame(this.skip) : undefined;
    if (caller) return this.catchingIn([caller], move);
    const at = (isWhole && !isNodes) || (await from.top.isUsers(this.skip)) ? await from.top.load() : undefined;
    const risks = at ? (from.top.body?.lastBeforeUnseenReturn ?? []) : [];
    if (!at || !risks.some((span) => isWhole || contains(span, at.offset))) return move();
    const callers: Frame[] = [];
    const awaiters = from.top.body?.isAsync ? (await from.awaiters()).map(({ frame }) => frame) : [];
    for (const frame of [...from.frames.slice(1), ...awaiters]) {
      if (!(await frame.isUsers(this.skip))) continue;
      callers.push(frame);
      const offset = frame.at?.offset ?? 0;
      if (!frame.body?.lastBeforeUnseenReturn.some((span) => contains(span, offset))) break;
    }
    // With no caller of the user's, the step goes on from a package's or a compiler's helper. Node's take no breakpoint.
    const helper = from.frames.slice(1).find(({ script }) => script && !isMachinery(script.path));
    if (callers.length === 0 && helper) callers.push(helper);
    if (callers.length > 0) return this.catchingIn(callers, move);
    // Across a call, a pause at each function's start could take very long.
    const unit = isWhole ? undefined : unitAt(at.code.syntax().program, at.offset);
    return unit && !hasCall(unit.node) ? this.catchingEntries('all', move) : move();
  }

  async withNet(nets: { frame: Frame; offsets: number[] }[], move: () => Promise<Pause>): Promise<Pause> {
    const { probes } = this.thread;
    const owner = `${NET} ${++lastNet}`;
    for (const { frame, offsets } of nets)
      if (frame.script)
        probes.add(
          owner,
          frame.script,
          offsets.map((offset) => ({ offset })),
        );
    await probes.apply();
    try {
      return await move();
    } finally {
      await this.secure();
      probes.clear(owner);
      await probes.apply();
    }
  }
}

/** V8 calls such a hook by itself, and may go on to other code than the frame below. So it is never stepped out of. */
function isInPromiseHook({ top: { script, call }, hit }: Pause): boolean {
  const isInHooks = script?.url === 'node:internal/async_hooks';
  return !hit && isInHooks && /^promise\w+Hook|^destroyTracking/.test(call.functionName);
}

async function isAsyncGenerator(frame: Frame): Promise<boolean> {
  const at = await frame.load();
  const node = at?.code.text.includes('async') ? frame.body?.node : undefined;
  return node !== undefined && isFunction(node) && node.async && node.generator;
}
