import { contains, type Node, pathTo } from '../../sources';
import type { Stop } from '../model/stop';
import { Remote } from '../v8/agent-handle';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import { hasUserBelow, returnsToUser } from '../v8/receiver';
import { predictReturn } from './predict-return';
import type { ReliableSteps } from './reliable-steps';
import { leaveSkipped } from './skipped-code';
import type { Stepper } from './stepper';

interface AtEnd {
  pause: Pause;
  /** The function is gone, with no pause at its return. */
  hasLeft: boolean;
}

/** From these, another `finish` goes on. */
const shownReturns = new WeakSet<Frame>();

/** Runs functions to their end, and notes what they return. */
export class Finisher {
  /** Absent until a function has returned, and if the last one was left by a throw. */
  returned?: Stop['returned'];
  /** Whether what V8 gave for that is the promise of an async function. */
  private isPromise = false;

  constructor(
    private readonly steps: ReliableSteps,
    private readonly stepper: Stepper,
  ) {}

  /** To the last pause before `frame` returns. If it throws, to where that is caught. */
  private async toReturn(from: Pause, frame: Frame): Promise<AtEnd> {
    this.returned = undefined;
    const pause = await this.steps.outTo(from, from.depth - from.frames.indexOf(frame));
    if (!pause.top.isSameFunction(frame)) return { pause, hasLeft: true };
    return (await this.noteReturn(pause.top)) ? { pause, hasLeft: false } : this.toNextReturn(pause);
  }

  /** Until `count` frames have returned, from `frame` on. With 0, to just before its return. */
  async finish(from: Pause, frame: Frame, count: number): Promise<Pause> {
    let pause = from;
    for (let left = count; ; left--, frame = pause.top) {
      const stays = await this.staysAtReturn(pause, frame, left);
      const end = await this.toReturn(pause, frame);
      if (stays && (left === 0 || !end.hasLeft)) {
        if (!end.hasLeft) shownReturns.add(end.pause.top);
        return end.pause;
      }
      pause = await this.toCaller(pause, end);
      if (left === 1) return pause;
    }
  }

  /** Once skipped code has the value, the next line of the user's may be far off, and have nothing to do with it. */
  private async staysAtReturn(pause: Pause, frame: Frame, framesLeft: number): Promise<boolean> {
    if (framesLeft === 0) return true;
    if (shownReturns.has(frame) || (await frame.names()).functionName === undefined) return false;
    return !(await (framesLeft === 1 ? returnsToUser : hasUserBelow)(pause, frame, this.steps.skip));
  }

  /** To the first pause in the user's code after the return. */
  private async toCaller(from: Pause, { pause, hasLeft }: AtEnd): Promise<Pause> {
    const { steps } = this;
    if (hasLeft) pause = await steps.backInCaller(from, pause);
    const { throwCount } = steps;
    // A return through `finally` has more code to run, which may return something else, or throw.
    while (!hasLeft && !pause.top.isReturning) ({ pause, hasLeft } = await this.toNextReturn(pause));
    if (!hasLeft) pause = await this.leave(pause);
    while (!(await pause.top.isUsers(steps.skip))) {
      const caller = await pause.nearestUserFrame(steps.skip, 1);
      pause = await (caller
        ? steps.outTo(pause, pause.depth - pause.frames.indexOf(caller))
        : leaveSkipped(steps, pause));
    }
    if (this.isPromise && this.returned)
      this.returned.text = (await steps.thread.agent.call('agent.returnedByNow')) ?? this.returned.text;
    if (hasLeft && steps.throwCount > throwCount && isInCatchBlock(pause.top)) this.returned = undefined;
    return pause;
  }

  private async toNextReturn(from: Pause): Promise<AtEnd> {
    const { top } = from;
    const { body } = top;
    if (!body) return { pause: await this.steps.outTo(from, from.depth - 1), hasLeft: true };
    for (let pause = from; ;) {
      pause = await this.stepper.through(pause, body.node);
      // A call that has been suspended resumes at another depth.
      const hasLeft = !pause.top.isSameFunction(top) || (pause.depth < from.depth && body.suspensions.length === 0);
      if (hasLeft || (await this.noteReturn(pause.top))) return { pause, hasLeft };
    }
  }

  private async leave(pause: Pause): Promise<Pause> {
    const { steps } = this;
    if (await pause.nearestUserFrame(steps.skip, 1)) return steps.outTo(pause, pause.depth - 1);
    const [awaiter] = await pause.awaiters();
    // V8 finds a direct awaiter by itself, and the very call of it. Behind `Promise.all` it would stop in any task.
    return !awaiter || awaiter.isDirect ? steps.into(pause) : steps.untilCaughtIn(awaiter.frame);
  }

  /** Whether the frame is about to return. */
  private async noteReturn(frame: Frame): Promise<boolean> {
    const at = await frame.load();
    const { thread, callFrame, body } = frame;
    const unseen: Node | undefined = at && body?.unseenReturns.find((node) => contains(node, at.offset));
    if (!at || (!callFrame?.returnValue && !unseen)) return false;
    if ((await frame.names()).functionName === undefined) return true;
    const value = callFrame?.returnValue ? new Remote(callFrame.returnValue) : await predictReturn(frame, unseen);
    const isPromise = (this.isPromise = frame.isReturning && body?.isAsync === true);
    const text = value && (await thread.agent.callIn(at.script.contextId, 'agent.returned', value, isPromise));
    this.returned = { text };
    return true;
  }
}

function isInCatchBlock({ at }: Frame): boolean {
  return at !== undefined && pathTo(at.code.syntax().program, at.offset).some(({ type }) => type === 'CatchClause');
}
