import { REQUEST_SCRIPT } from '../../protocol';
import { isHandledInSkippedCode, thrownAt } from '../crashes/kept-throws';
import { type Scene, viewOfThrow } from '../crashes/post-mortem';
import type { Failure } from '../model/events';
import type { Plan } from '../model/plan';
import type { Stop } from '../model/stop';
import type { Pause } from '../v8/pause';
import { escapeThrough } from './escapes';
import type { RunnerProbes } from './runner-probes';

/** Follows the throws of one thread that may become failures, and makes a stop of each failure. */
export class FailureFilter {
  constructor(
    private readonly plan: Plan,
    private readonly probes: RunnerProbes,
  ) {}

  /** For a throw that has the user's code on its stack. */
  async thrown(pause: Pause, contextId: number): Promise<void> {
    const { plan, probes } = this;
    const { runner } = probes;
    if (runner !== undefined && !probes.hasAny) plan.notifier.warnOnce({ code: 'unknown-failures', runner });
    // A test may well expect a 5xx. If it does not, it fails by itself.
    if (runner !== undefined) return;
    const { agent } = pause.thread;
    if (!(await agent.call('http.isInRequest')) || (await isHandledInSkippedCode(pause, plan.skip))) return;
    const awaiters = (await pause.awaiters()).map(({ frame }) => frame);
    const escape = await escapeThrough([...pause.frames, ...awaiters], plan.skip);
    if (escape) await agent.callIn(contextId, 'http.escapes', thrownAt(pause), escape.isFinal);
  }

  /** The stop for the failure that the agent has paused for, if it has. */
  async stopAt(pause: Pause, scene: Scene): Promise<Stop | undefined> {
    const { thread } = scene;
    const isByAgent = pause.top.script?.url === REQUEST_SCRIPT;
    if (!this.plan.watchesFailures || !(isByAgent || this.probes.isAt(pause))) return undefined;
    const report = await thread.agent.call('failures.take');
    if (!report) return undefined;
    const { name, status, timeout, links } = report;
    const { thrown, ...view } = await viewOfThrow({ ...scene, reporters: isByAgent ? [] : pause.frames }, links);
    const failure: Failure = { ...thrown, kind: status === undefined ? 'test' : 'request', name, status };
    if (timeout !== undefined) failure.timeout = { isWaitKnown: false };
    return { kind: 'stop', reason: 'failure', thread, ...view, failure };
  }
}
