import { ConnectionClosed } from '../../inspector';
import { contains, hasCall, isFunction, type Span, unitAt } from '../../sources';
import { isMachinery } from '../../support/machinery';
import type { EntryScope, Instrumenter } from '../breakpoints/instrumenter';
import { endAtHeapLimit, isOutOfMemory } from '../crashes/heap-limit';
import { Storms } from '../crashes/storms';
import type { ThrowPolicy } from '../crashes/throw-policy';
import { leaveNested } from '../live/nested';
import type { SkipRules } from '../model/skip-rules';
import { Arrival } from '../model/stop';
import type { StopFilter } from '../stops/stop-filter';
import { Anchor } from '../v8/anchor';
import type { Frame } from '../v8/frame';
import { restoreFullSpeed } from '../v8/full-speed';
import { Pause } from '../v8/pause';
import { NET } from '../v8/probes';
import type { Script } from '../v8/script';
import type { Action, Thread } from '../v8/thread';
import { exitFromCheckpoint, forgetCheckpointStop } from './checkpoint-exit';
import { placeGatePause, progressTo } from './gate-pauses';
import { nextLocations } from './next-locations';
import { resumeStep } from './resume-step';
import { skipListOf } from './skip-list';

const PARSED_AT_ONCE = 100_000;
// The frames further down have rung their bells, or were running when the debugger began to listen.
const NEWLY_ENTERED = 20;

let lastNet = 0;

/**
 * V8's own steps, made dependable. A pause that the user never sees ends V8's step, and some returns have no pause at
 * all: each method here ends where the step should have, or throws the Arrival at a stop that came first.
 */
export class ReliableSteps {
  private readonly anchor: Anchor;
  lastPause?: Pause;
  pauseCount = 0;
  throwCount = 0;
  /** Whether V8 had been told to pass over skipped code on its way to the last pause. */
  hasEnteredLast = false;
  /** Set while the stopped call waits. It may pause again before its anchor's removal arrives, so that stays. */
  comesBack = false;

  constructor(
    readonly thread: Thread,
    readonly skip: SkipRules,
    readonly instrumenter: Instrumenter,
    private readonly filter: StopFilter,
    private readonly throws: ThrowPolicy,
  ) {
    this.anchor = new Anchor(thread);
  }

  /** Call this before the breakpoints of a paused thread may change. */
  async secure(): Promise<void> {
    if (this.lastPause && !this.lastPause.isThrow && this.thread.isHalted) await this.anchor.holdIn(this.lastPause.top);
  }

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

  /** One request to V8, and the next pause that is no stop. */
  async go(action: Action, skipList?: Parameters<Thread['move']>[1], mode?: 'running' | 'entering'): Promise<Pause> {
    const { thread, filter } = this;
    if (this.lastPause && isOutOfMemory(this.lastPause)) return this.end();
    this.throws.apply(filter.wanted === 'user-code' || action === 'stepInto' ? 'entering' : (mode ?? 'stepping'));
    this.hasEnteredLast = action === 'stepInto';
    const approaching = await this.approachingFrame();
    const detour = detourFor(action, approaching?.index);
    this.anchor.release(this.lastPause?.top, (detour ?? action) !== 'resume' || this.comesBack);
    for (let pause = await this.send(detour ?? action, skipList); ; pause = await this.send('resume')) {
      this.pauseCount++;
      if (pause?.isThrow) this.throwCount++;
      if (pause) pause.isDetour = detour !== undefined;
      const at =
        approaching && pause && !pause.isThrow && !pause.top.isReturning && pause.top.isSameFunction(approaching.frame)
          ? await pause.top.load()
          : undefined;
      if (pause && at) pause.hit = thread.probes.reached(at.script, at.offset) ?? pause.hit;
      await forgetCheckpointStop(thread, () => this.secure());
      const stop = pause ? ((await leaveNested(this, pause)) ?? (await filter.pause(pause))) : await filter.crash();
      if (stop) throw new Arrival(stop);
      if (pause) return pause;
    }
  }

  /** As `go`, for a pause that is the debugger's own doing, and so is no stop whatever is there. */
  async quietly(action: Parameters<Thread['move']>[0]): Promise<Pause> {
    let pause = await this.send(action);
    while (!pause) pause = await this.send('resume');
    return pause;
  }

  /** For the last pause, as it is after a live edit. */
  replacePause(pause: Pause | undefined): Pause | undefined {
    return (this.lastPause = pause);
  }

  /** For a script that is about to change. */
  async clearBreakpointsIn(script: Script): Promise<void> {
    this.anchor.drop();
    this.thread.probes.clearIn(script);
    await this.thread.probes.apply();
  }

  /** The next pause outside the transform's code. Undefined if the agent holds the thread for a crash. */
  private async send(
    action: Parameters<Thread['move']>[0],
    skipList?: Parameters<Thread['move']>[1],
  ): Promise<Pause | undefined> {
    const { thread } = this;
    // A step from a gate starts once V8 has got to the place that was shown.
    let goal = action === 'stepOver' || action === 'stepInto' ? this.lastPause?.gate?.leadsTo : undefined;
    thread.move(goal ? 'stepOver' : action, goal ? undefined : skipList);
    for (;;) {
      const halt = await thread.nextHalt();
      if (halt.kind === 'crash') return (this.lastPause = undefined);
      const { event } = halt;
      await this.instrumenter.paused(event.callFrames.slice(0, NEWLY_ENTERED));
      const progress = goal && progressTo(goal, event);
      if (progress !== 'before') goal = undefined;
      const gate = progress ? undefined : await placeGatePause(thread, event);
      const toGoal = progress === 'there' ? action : progress && 'stepOver';
      const exit = toGoal ?? (gate ? undefined : await exitFromCheckpoint(thread, event));
      if (!exit) return (this.lastPause = Object.assign(new Pause(thread, event), { gate }));
      thread.move(exit, goal ? undefined : skipList);
    }
  }

  /** Nothing goes on from a full heap. */
  private async end(): Promise<never> {
    await endAtHeapLimit(this.thread);
    this.thread.connection.close();
    throw new ConnectionClosed();
  }

  /** The innermost frame that is on its way to a probe which only a step can reach. */
  private async approachingFrame(): Promise<{ frame: Frame; index: number } | undefined> {
    const { probes } = this.thread;
    for (const [index, frame] of probes.hasApproaches ? (this.lastPause?.frames ?? []).entries() : []) {
      if (frame.script?.code && probes.isApproaching(frame.script, (await frame.load())?.offset))
        return { frame, index };
    }
    return undefined;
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

function detourFor(action: Action, approachingIndex: number | undefined): Action | undefined {
  if (approachingIndex === 0) return action === 'resume' || action === 'stepOut' ? 'stepOver' : undefined;
  return approachingIndex !== undefined && action === 'resume' ? 'stepOut' : undefined;
}
