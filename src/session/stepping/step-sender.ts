import { ConnectionClosed } from '../../inspector';
import type { Instrumenter } from '../breakpoints/instrumenter';
import { endAtHeapLimit, isOutOfMemory } from '../crashes/heap-limit';
import type { ThrowPolicy } from '../crashes/throw-policy';
import { leaveNested } from '../live/nested';
import type { SkipRules } from '../model/skip-rules';
import { Arrival } from '../model/stop';
import type { StopFilter } from '../stops/stop-filter';
import { Anchor } from '../v8/anchor';
import type { Frame } from '../v8/frame';
import { Pause } from '../v8/pause';
import type { Script } from '../v8/script';
import type { Action, Thread } from '../v8/thread';
import { exitFromCheckpoint, forgetCheckpointStop } from './checkpoint-exit';
import { placeGatePause, progressTo } from './gate-pauses';

// The frames further down have rung their bells, or were running when the debugger began to listen.
const NEWLY_ENTERED = 20;

/** Sends V8 one step at a time, and has each pause judged. It passes over the pauses in code that tsbug has added. */
export class StepSender {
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
    protected readonly throws: ThrowPolicy,
  ) {
    this.anchor = new Anchor(thread);
  }

  /** Call this before the breakpoints of a paused thread may change. */
  async secure(): Promise<void> {
    if (this.lastPause && !this.lastPause.isThrow && this.thread.isHalted) await this.anchor.holdIn(this.lastPause.top);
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
}

function detourFor(action: Action, approachingIndex: number | undefined): Action | undefined {
  if (approachingIndex === 0) return action === 'resume' || action === 'stepOut' ? 'stepOver' : undefined;
  return approachingIndex !== undefined && action === 'resume' ? 'stepOut' : undefined;
}
