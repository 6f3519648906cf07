import { type Problem, REQUEST_SCRIPT } from '../../protocol';
import { outOfMemoryStop } from '../crashes/heap-limit';
import {
  contextOf,
  isHandledInSkippedCode,
  isPassedOnByTransform,
  isPassedOnByVm,
  keepThrow,
  keptFrames,
  thrownAt,
} from '../crashes/kept-throws';
import {
  crashStop,
  mayBeDroppedByFinally,
  mayBeLostByNode,
  type Scene,
  startupFailure,
  viewOfThrow,
} from '../crashes/post-mortem';
import { offerResumedFrame } from '../crashes/rejections';
import { sharesStderr } from '../crashes/shared-stderr';
import type { ThrowPolicy } from '../crashes/throw-policy';
import { isAboutTsxCache, quietTsxCache } from '../crashes/tsx-cache';
import { FailureFilter } from '../failures/failure-filter';
import type { RunnerProbes } from '../failures/runner-probes';
import type { Plan } from '../model/plan';
import { type Stop, stopAt } from '../model/stop';
import { callCode, raw } from '../v8/agent-handle';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';

/** What only the session knows, as it sees all threads. */
export interface StopFilterHost {
  /** Whether the parent of a worker deals with the worker's error. */
  isHandledByParent(thread: Thread): Promise<boolean>;
  /** Whether this error, which ends a parent, has had its post-mortem in the worker that it came from. */
  wasSeenInWorker(thread: Thread, error: string): boolean;
  startupFailed(failure: Problem): void;
  /** V8 pauses once when the heap is nearly full. */
  ranOutOfMemory(thread: Thread): void;
}

/** Decides which errors of a thread are stops: throws, rejections, failures and crashes. */
export class ErrorFilter {
  private readonly failures: FailureFilter;

  constructor(
    private readonly thread: Thread,
    private readonly plan: Plan,
    private readonly throws: ThrowPolicy,
    private readonly host: StopFilterHost,
    runnerProbes: RunnerProbes,
  ) {
    this.failures = new FailureFilter(plan, runnerProbes);
  }

  /** For a pause that is no throw, but may tell of an error. */
  async reported(pause: Pause): Promise<Stop | undefined> {
    return (await this.failures.stopAt(pause, this.scene())) ?? this.awaited(pause);
  }

  /** The agent holds the thread, as an error is about to end it. */
  async crash(): Promise<Stop | undefined> {
    const { thread, plan, host } = this;
    const links = await thread.agent.call('crashes.examine');
    const [error = { id: 0, text: '' }] = links;
    if (host.wasSeenInWorker(thread, error.text)) return void (await this.markReported());
    if (plan.ignoresStops || (await host.isHandledByParent(thread))) return undefined;
    const stop = await crashStop(this.scene(), links);
    if (!plan.preferences.postMortem && (stop.frame || plan.entryPath === undefined)) return undefined;
    await this.markReported();
    const hasNotRun =
      plan.entryPath !== undefined || /^SyntaxError|Transform failed|Cannot find (module|package)/.test(error.text);
    if (stop.frame || !hasNotRun || thread.identity?.threadId !== 0) return this.ofCrash(stop);
    host.startupFailed({ code: 'failed-to-start', message: await startupFailure(thread, error) });
    return undefined;
  }

  private scene(): Scene {
    return { thread: this.thread, skip: this.plan.skip, hasMissedThrows: this.throws.hasMissedThrows };
  }

  private markReported(): Promise<void> {
    return this.thread.agent.call('crashes.markReported', sharesStderr(this.thread));
  }

  private ofCrash(stop: Stop): Stop {
    const { thread } = this;
    return { ...stop, isToldToParent: thread.link.followAt !== undefined && !sharesStderr(thread) };
  }

  async outOfMemory(pause: Pause): Promise<Stop | undefined> {
    const { thread, plan, host } = this;
    host.ranOutOfMemory(thread);
    if (plan.ignoresStops) return undefined;
    const stop = await outOfMemoryStop(pause, plan.skip);
    return (await host.isHandledByParent(thread)) ? { ...stop, isToldToParent: true } : this.ofCrash(stop);
  }

  async thrown(pause: Pause): Promise<Stop | undefined> {
    const { plan, thread } = this;
    if (isAboutTsxCache(pause)) return void (await quietTsxCache(pause));
    await this.throws.count(pause);
    const contextId = contextOf(pause);
    if (contextId === undefined) return undefined;
    if (await mayBeLostByNode(pause)) await thread.agent.callIn(contextId, 'crashes.expect', thrownAt(pause));
    if ((plan.ignoresStops && !plan.watchesFailures) || isPassedOnByVm(pause)) return undefined;
    const frame = await pause.nearestUserFrame(plan.skip);
    if (!frame) return void (await this.followRejection(pause, contextId));
    if (await isPassedOnByTransform(pause, plan.skip)) return undefined;
    const description = plan.keepsThrows ? await keepThrow(pause, plan.skip) : undefined;
    if (plan.watchesFailures) await this.failures.thrown(pause, contextId);
    if (plan.ignoresStops) return undefined;
    const caught = await this.caught(pause, contextId);
    if (caught) return { ...(await stopAt(pause, 'catch', frame)), caught };
    if (description === undefined || !plan.preferences.postMortem || !(await this.isSurelyFatal(pause)))
      return undefined;
    await thread.agent.callIn(contextId, 'crashes.setFatal', thrownAt(pause));
    await this.markReported();
    const links = await thread.agent.call('crashes.examine');
    return this.ofCrash(await crashStop({ ...this.scene(), live: { pause, description } }, links));
  }

  private async caught(pause: Pause, contextId: number): Promise<Stop['caught']> {
    const { plan, thread } = this;
    if (plan.catchpoints.size === 0) return undefined;
    const catchpoint = this.catchpointFor(
      await thread.agent.callIn(contextId, 'agent.classOf', thrownAt(pause), [...plan.catchpoints]),
    );
    if (catchpoint === undefined || (await isHandledInSkippedCode(pause, plan.skip))) return undefined;
    await thread.agent.callIn(contextId, 'agent.setVariable', '$error', thrownAt(pause));
    return { catchpoint, error: await thread.agent.callIn(contextId, 'agent.describeThrown', thrownAt(pause)) };
  }

  private catchpointFor(className: string | undefined): string | undefined {
    return className ?? (this.plan.catchpoints.has('all') ? 'all' : undefined);
  }

  private async followRejection(pause: Pause, contextId: number): Promise<void> {
    const { thread, throws } = this;
    if (pause.event.reason !== 'promiseRejection' || !throws.followsRejections) return;
    await thread.agent.callIn(contextId, 'awaits.expect', thrownAt(pause));
  }

  /** For a pause that the agent has made as a rejection comes to the user's code. */
  private async awaited(pause: Pause): Promise<Stop | undefined> {
    const { plan, thread } = this;
    const isByAgent = pause.top.script?.url === REQUEST_SCRIPT;
    const news = isByAgent ? await thread.agent.call('awaits.takeNews') : undefined;
    if (news?.type === 'resumed') await offerResumedFrame(pause, news, plan.skip);
    const isCatching = plan.catchpoints.size > 0 && !plan.ignoresStops;
    if (news?.type !== 'arrived' || (!isCatching && !plan.watchesFailures)) return undefined;
    const links = await thread.agent.call('awaits.examine');
    const [link = { id: 0, text: '' }] = links;
    thread.hasHandles = true;
    if (plan.watchesFailures) await this.failures.rejected(thread, link.id, keptFrames(thread, link));
    const named = callCode(
      'agent.classOf',
      raw(callCode('throws.error', link.id)),
      raw(callCode('agent.own', [...plan.catchpoints])),
    );
    const catchpoint = isCatching
      ? this.catchpointFor((await thread.agent.evaluate(named)) as string | undefined)
      : undefined;
    if (catchpoint === undefined) return undefined;
    const { frame, frames } = await viewOfThrow(this.scene(), links);
    return { kind: 'stop', reason: 'catch', thread, pause, frame, frames, caught: { catchpoint, error: link.text } };
  }

  /** A rejection may still get a handler, and a worker's error goes to its parent. */
  private async isSurelyFatal(pause: Pause): Promise<boolean> {
    const { thread } = this;
    const { reason, data } = pause.event as { reason: string; data?: { uncaught?: boolean } };
    if (reason !== 'exception' || !data?.uncaught || thread.identity?.threadId !== 0) return false;
    return (await thread.agent.call('crashes.wouldEndOnThrow')) && !(await mayBeDroppedByFinally(pause));
  }
}
