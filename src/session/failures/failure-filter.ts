import { REQUEST_SCRIPT } from '../../protocol';
import { isHandledInSkippedCode, thrownAt } from '../crashes/kept-throws';
import { markedFrames } from '../crashes/marked-frames';
import { type Scene, viewOfThrow } from '../crashes/post-mortem';
import type { Failure } from '../model/events';
import type { Plan } from '../model/plan';
import type { Stop } from '../model/stop';
import { callCode, raw } from '../v8/agent-handle';
import { firstUserFrame, type Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';
import { escapeThrough } from './escapes';
import type { RunnerProbes } from './runner-probes';

/** Follows the throws of one thread that may become failures, and makes a stop of each failure. */
export class FailureFilter {
  constructor(
    private readonly plan: Plan,
    private readonly probes: RunnerProbes,
  ) {}

  private async isForRequest(thread: Thread): Promise<boolean> {
    const { plan, probes } = this;
    const { runner } = probes;
    if (runner !== undefined && !probes.hasAny) plan.notifier.warnOnce({ code: 'unknown-failures', runner });
    // A test may well expect a 5xx. If it does not, it fails by itself.
    return runner === undefined && thread.agent.call('http.isInRequest');
  }

  async thrown(pause: Pause, contextId: number): Promise<void> {
    const { thread } = pause;
    const { skip } = this.plan;
    if (!(await this.isForRequest(thread)) || (await isHandledInSkippedCode(pause, skip))) return;
    const awaiters = (await pause.awaiters()).map(({ frame }) => frame);
    const escape = await escapeThrough([...pause.frames, ...awaiters], skip);
    if (escape) await thread.agent.callIn(contextId, 'http.escapes', thrownAt(pause), escape.isFinal);
  }

  /** For a rejection that has come to the first of these frames. */
  async rejected(thread: Thread, link: number, frames: Frame[]): Promise<void> {
    const escape = (await this.isForRequest(thread)) && (await escapeThrough(frames, this.plan.skip));
    if (escape)
      await thread.agent.evaluate(callCode('http.escapes', raw(callCode('throws.error', link)), escape.isFinal));
  }

  /** The stop for the failure that the agent has paused for, if it has. */
  async stopAt(pause: Pause, scene: Scene): Promise<Stop | undefined> {
    const { thread } = scene;
    const isByAgent = pause.top.script?.url === REQUEST_SCRIPT;
    if (!this.plan.watchesFailures || !(isByAgent || this.probes.isAt(pause))) return undefined;
    const report = await thread.agent.call('failures.take');
    if (!report) return undefined;
    const { name, status, isTimeout, marks, links } = report;
    const marked = await markedFrames(thread, marks);
    const others = isTimeout || isByAgent ? {} : { marked, reporters: pause.frames };
    const { thrown, ...view } = await viewOfThrow({ ...scene, ...others }, links);
    const failure: Failure = { ...thrown, kind: status === undefined ? 'test' : 'request', name, status };
    const waiting = isTimeout ? await firstUserFrame(marked, this.plan.skip) : undefined;
    if (isTimeout) failure.timeout = { isWaitKnown: waiting !== undefined };
    if (waiting) {
      Object.assign(view, { frame: waiting, frames: () => Promise.resolve(marked) });
      failure.locals = 'kept';
    }
    return { kind: 'stop', reason: 'failure', thread, ...view, failure };
  }
}
