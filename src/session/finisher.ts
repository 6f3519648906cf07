import { hasCall } from '../sources/control-flow';
import { contains } from '../sources/lines';
import { type Node } from '../sources/syntax';
import { Remote } from './agent-handle';
import type { Frame } from './frame';
import type { Pause } from './pause';
import type { Run } from './run';
import { leaveSkipped } from './skipped-code';
import type { Stepper } from './stepper';
import type { Stop } from './stop';

/** Runs functions to their end, and notes what they return. */
export class Finisher {
  /** Absent until a function has returned, and if the last one was left by a throw. */
  returned?: Stop['returned'];

  constructor(
    private readonly run: Run,
    private readonly stepper: Stepper,
  ) {}

  /** To the last pause before `frame` returns. If it throws, to where that is caught. */
  async toReturn(from: Pause, frame: Frame): Promise<{ pause: Pause; hasLeft: boolean }> {
    this.returned = undefined;
    let pause = await this.run.outTo(from, from.depth - from.frames.indexOf(frame));
    for (let depth = pause.depth; ;) {
      const { top } = pause;
      const at = await top.load();
      const { body } = top;
      const hasLeft = !top.isSameFunction(frame) || (pause.depth < depth && body?.suspensions.length === 0);
      if (hasLeft || !at || !body) return { pause, hasLeft: true };
      const unseen = body.unseenReturns.find((node) => contains(node, at.offset));
      if (top.isReturning || unseen) {
        await this.note(top, unseen);
        return { pause, hasLeft: false };
      }
      depth = pause.depth;
      pause = await this.stepper.through(pause, body.node);
    }
  }

  /** To the first pause in the user's code after `frame` has returned. */
  async finish(from: Pause, frame: Frame): Promise<Pause> {
    const { run } = this;
    let { pause, hasLeft } = await this.toReturn(from, frame);
    // A return through `finally` has more code to run, which may return something else.
    while (!hasLeft && !pause.top.isReturning) {
      const [{ depth, top }, noted] = [pause, this.returned];
      pause = await this.stepper.through(pause, top.body?.node ?? { start: 0, end: 0 });
      hasLeft = !pause.top.isSameFunction(top) || (pause.depth < depth && top.body?.suspensions.length === 0);
      const at = hasLeft ? undefined : await pause.top.load();
      const unseen = at && top.body?.unseenReturns.find((node) => contains(node, at.offset));
      if (at && (pause.top.isReturning || unseen)) await this.note(pause.top, unseen);
      else this.returned = noted;
    }
    if (!hasLeft) pause = await this.leave(pause);
    while (!(await pause.top.isUsers(run.skip)) || pause.top.at?.code.originOf(pause.top.at.offset) === undefined) {
      const caller = await pause.nearestUserFrame(run.skip, 1);
      pause = await (caller ? run.outTo(pause, pause.depth - pause.frames.indexOf(caller)) : leaveSkipped(run, pause));
    }
    return pause;
  }

  private async leave(pause: Pause): Promise<Pause> {
    const { run } = this;
    if (await pause.nearestUserFrame(run.skip, 1)) return run.outTo(pause, pause.depth - 1);
    const [awaiter] = await pause.awaiters();
    // V8 finds a direct awaiter by itself, and the very call of it. Behind `Promise.all` it would stop in any task.
    if (!awaiter || awaiter.isDirect) return run.into(pause);
    return run.untilCaughtIn(awaiter.frame);
  }

  private async note(frame: Frame, unseen: Node | undefined): Promise<void> {
    const { thread, script, callFrame, body } = frame;
    if (body?.node.type === 'Program' || !script) return;
    const value = callFrame?.returnValue ? new Remote(callFrame.returnValue) : await foresee(frame, unseen);
    const isPromise = frame.isReturning && body?.isAsync === true;
    this.returned = value
      ? { text: await thread.agent.callIn(script.contextId, 'agent.returned', value, isPromise) }
      : {};
  }
}

/** The value of a return that V8 will not show, if working it out early can neither change nor differ from anything. */
async function foresee(frame: Frame, statement: Node | undefined): Promise<Remote | undefined> {
  if (statement?.type !== 'ReturnStatement' || !frame.at || hasCall(statement)) return undefined;
  const { argument } = statement;
  return frame.peek(argument ? `(${frame.at.code.text.slice(argument.start, argument.end)})` : 'void 0');
}
