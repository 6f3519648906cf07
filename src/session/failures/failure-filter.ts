import { REQUEST_SCRIPT } from '../../protocol';
import { escapeThrough } from '../crashes/escapes';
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
import type { RunnerProbes } from './runner-probes';

/** Follows the throws of one thread that may become failures, and makes a stop of each failure. */
export class FailureFilter {
  constructor(
    private readonly plan: Plan,
    private readonly probes: RunnerProbes,
  ) {}

  /** For a throw that has the user's code on its stack. */
  async thrown(pause: Pause, contextId: number): Promise<void> {
    const { thread } = pause;
    const { skip, notifier } = this.plan;
    const { runner, hasAny } = this.probes;
    if (runner !== undefined && !hasAny) notifier.warnOnce({ code: 'unknown-failures', runner });
    if (!(await thread.agent.call('http.isInRequest')) || (await isHandledInSkippedCode(pause, skip))) return;
    const awaiters = (await pause.awaiters()).map(({ frame }) => frame);
    const escape = await escapeThrough([...pause.frames, ...awaiters], skip);
    if (escape) await thread.agent.callIn(contextId, 'http.escapes', thrownAt(pause), escape.isFinal);
  }

  /** For a rejection that has come to the first of these frames. */
  async rejected(thread: Thread, link: number, frames: Frame[]): Promise<void> {
    const escape = (await thread.agent.call('http.isInRequest')) && (await escapeThrough(frames, this.plan.skip));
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
    const { name, status, isTimeout, marks, links, request } = report;
    const marked = await markedFrames(thread, marks);
    const others = isTimeout || isByAgent ? {} : { marked, reporters: pause.frames };
    // First, as the test's own error is to be `$error`.
    const served = request && (await viewOfThrow(scene, request.links));
    const { thrown, ...view } = await viewOfThrow({ ...scene, ...others }, links);
    const failure: Failure = { ...thrown, kind: status === undefined ? 'test' : 'request', name, status };
    const waiting = isTimeout ? await firstUserFrame(marked, this.plan.skip) : undefined;
    if (isTimeout) failure.timeout = { isWaitKnown: waiting !== undefined };
    if (waiting) {
      Object.assign(view, { frame: waiting, frames: () => Promise.resolve(marked) });
      failure.locals = 'kept';
    }
    if (request && served?.frame) {
      const [error = ''] = served.thrown.errors;
      const isSelected = failure.locals === 'lost';
      const [own, theirs] = [await view.frames(), await served.frames()];
      if (theirs[0]) theirs[0].heading = `${request.name} failed with ${error}`;
      failure.request = { name: request.name, status: request.status, error, isSelected };
      view.frames = () => Promise.resolve([...own, ...theirs]);
      if (isSelected) [view.frame, failure.locals] = [served.frame, served.thrown.locals];
    }
    return { kind: 'stop', reason: 'failure', thread, ...view, failure };
  }
}
