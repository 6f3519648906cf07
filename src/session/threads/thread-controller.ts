import { setTimeout as delay } from 'node:timers/promises';
import { ConnectionClosed, type ThreadLink, unlessClosed } from '../../inspector';
import { BINDING, type HoldReason, type Problem } from '../../protocol';
import { messageOf } from '../../support/errors';
import { Instrumenter } from '../breakpoints/instrumenter';
import { checkEnding } from '../crashes/rejections';
import { ThrowPolicy } from '../crashes/throw-policy';
import type { Plan } from '../model/plan';
import type { Motion } from '../model/requests';
import { SessionError } from '../model/session-error';
import type { Stop } from '../model/stop';
import { leaveCall } from '../stepping/leave-call';
import { moveToStop } from '../stepping/motions';
import { ReliableSteps } from '../stepping/reliable-steps';
import type { StopFilterHost } from '../stops/error-filter';
import { isRequested, type RequestedStop } from '../stops/requested-stops';
import { StopFilter } from '../stops/stop-filter';
import { callCode, raw } from '../v8/agent-handle';
import type { Frame } from '../v8/frame';
import { startAtFullSpeed } from '../v8/full-speed';
import type { Pause } from '../v8/pause';
import type { Script } from '../v8/script';
import { Thread } from '../v8/thread';
import { observationOf } from '../watch/observation';
import { adopt, followOffspring, showPresence } from './adoption';

export interface ControllerListener extends StopFilterHost {
  /** V8's debugger is about to be turned on in a thread. */
  starts(thread: Thread): Promise<void> | void;
  started(controller: ThreadController): void;
  /** The thread is set up. `isNew` is whether it has yet to run any of its code. */
  ready(controller: ThreadController, isNew: boolean): void;
  /** A thread that was running already cannot be debugged. */
  refused(controller: ThreadController, problem: Problem): void;
  /** Its process is about to report again, over another connection. */
  moving(controller: ThreadController): void;
  scriptParsed(thread: Thread, script: Script): void;
  moves(thread: Thread, motion: Motion): void;
  stopped(stop: Stop): void;
}

const ASYNC_DEPTH = 16;
// Without a context, V8 goes through all of them, and crashes on one that has been collected.
const MAIN_BINDING = { name: BINDING, executionContextId: 1 };
const RELEASE_WITHIN = 1000;
// An idle thread pauses only once it runs something. That must come later: a thread that pauses in the middle of a
// request may never read another.
const SOMETHING_TO_RUN = callCode('evaluator.runSoon', raw('() => 0'));

/** One thread under the debugger's control: it sets the thread up, moves it, and reports each stop. */
export class ThreadController {
  readonly thread: Thread;
  readonly instrumenter: Instrumenter;
  /** Its number in `thread list`, once its agent has reported. */
  id?: number;
  /** Whether its last motion was a step. */
  isStepping = false;
  private mayHaveShutGates = false;
  private readonly throws: ThrowPolicy;
  private readonly stopFilter: StopFilter;
  private readonly run: ReliableSteps;

  /** `isEntry` is for the main thread of the file that the user named. */
  constructor(
    link: ThreadLink,
    private readonly plan: Plan,
    private readonly listener: ControllerListener,
    isEntry: boolean,
  ) {
    const thread = (this.thread = new Thread(link, {
      script: (script) => this.scriptParsed(script),
      hold: (reason) => this.serve(reason),
      moving: () => listener.moving(this),
      printed: (line) => plan.notifier.send({ kind: 'printed', line }),
      warning: (problem) => plan.notifier.warnOnce(problem),
      ignored: (paths) => plan.skip.ignore(paths),
      failure: (error) => plan.notifier.fail(error),
    }));
    this.instrumenter = new Instrumenter(thread, plan);
    this.throws = new ThrowPolicy(thread, plan);
    this.stopFilter = new StopFilter(
      thread,
      plan,
      this.instrumenter,
      this.throws,
      isEntry ? listener : hostOfChild(listener, thread),
    );
    this.run = new ReliableSteps(thread, plan.skip, this.instrumenter, this.stopFilter, this.throws);
  }

  /** Whether a throw may have gone unseen, as all did before the debugger came to a running thread. */
  get hasMissedThrows(): boolean {
    return this.throws.hasMissedThrows || !this.thread.link.isWaiting;
  }

  /** Prepares the thread for its agent, and lets it go on to where that reports. */
  async connect(): Promise<void> {
    const { connection, link } = this.thread;
    if (!link.isWaiting) return this.adopt();
    await Promise.all([
      connection.send('Runtime.addBinding', MAIN_BINDING),
      connection.send('NodeRuntime.enable'),
      connection.send('Runtime.runIfWaitingForDebugger'),
    ]);
  }

  /** Brings the thread up to date with the plan. */
  async refresh(): Promise<void> {
    if (this.id === undefined) return;
    await this.instrumenter.refresh();
    this.throws.apply();
    this.filterRequests();
    // Only a stop can show them, and recording them slows every promise down.
    if (!this.thread.isHalted) this.recordAsyncCallers(false);
  }

  /** Moves on from a stop, in the background. `frame` is the selected one. */
  move(motion: Motion, from?: Stop, frame?: Frame): void {
    this.isStepping = motion.kind !== 'continue';
    this.recordAsyncCallers(this.isStepping);
    this.listener.moves(this.thread, motion);
    if (this.mayHaveShutGates && motion.kind !== 'debug' && this.thread.nested.length === 0) {
      this.thread.inBackground(this.thread.agent.call('gates.openAll'));
      this.mayHaveShutGates = false;
    }
    this.thread.inBackground(this.toStop(motion, from, frame).then((stop) => this.listener.stopped(stop)));
  }

  /** Lets the thread run for a request, which ends with it standing still again. */
  async aside<Outcome>(from: Pause | undefined, work: (steps: ReliableSteps) => Promise<Outcome>): Promise<Outcome> {
    this.mayHaveShutGates = true;
    await observationOf(this.thread, this.plan).resume(from);
    this.run.comesBack = true;
    const outcome = await work(this.run).finally(() => (this.run.comesBack = false));
    await this.run.secure();
    return outcome;
  }

  /** Lets the thread run on alone. Requests keep their order, so one that is blocked gets them all later. */
  async release(): Promise<void> {
    const { agent, connection, link } = this.thread;
    const requests = [
      agent.call('agent.detach', link.closesInspector === true),
      connection.send('Debugger.disable'),
      connection.send('Runtime.runIfWaitingForDebugger'),
    ];
    // They fail in a thread that has no agent yet, or has closed its inspector.
    await Promise.race([Promise.allSettled(requests), delay(RELEASE_WITHIN, undefined, { ref: false })]);
    connection.close();
  }

  /** Asks for a stop in the user's code, or with `anywhere` for one at once. */
  interrupt(wanted: 'user-code' | 'anywhere'): void {
    const { thread } = this;
    if (this.id === undefined) return;
    this.stopFilter.wanted = wanted;
    if (thread.isHalted) return;
    this.throws.apply(wanted === 'user-code' ? 'entering' : 'running');
    thread.inBackground(thread.agent.call('probes.pauseAtNextCondition', true));
    if (wanted === 'anywhere') thread.inBackground(thread.agent.evaluate(SOMETHING_TO_RUN));
    thread.inBackground(thread.connection.send('Debugger.pause'));
  }

  cancelInterrupt(): void {
    const { stopFilter, thread } = this;
    if (stopFilter.wanted) thread.inBackground(thread.agent.call('probes.pauseAtNextCondition', false));
    stopFilter.wanted = undefined;
  }

  private async toStop(motion: Motion, from?: Stop, frame?: Frame): Promise<Stop> {
    const { run, plan } = this;
    for (let stop = await moveToStop(run, plan, motion, from, frame); ;) {
      if (await isBeforeFirstLine(stop)) stop = await moveToStop(run, plan, { kind: 'step', count: 1 }, stop);
      if (!isRequested(stop) || stop.evaluated) return stop;
      const landed = await leaveCall(run, plan, stop);
      const { path, line } = landed.frame?.position ?? {};
      const isSkipped = plan.ignoredLine && plan.ignoredLine.path === path && plan.ignoredLine.line === line;
      if (!isSkipped) return withIntent(landed, motion);
      stop = await moveToStop(run, plan, { kind: 'continue' });
    }
  }

  private async adopt(): Promise<void> {
    const { thread, listener } = this;
    let outcome: true | 'later';
    try {
      [, outcome] = await Promise.all([thread.connection.send('Runtime.addBinding', MAIN_BINDING), adopt(thread)]);
    } catch (error) {
      if (error instanceof ConnectionClosed) throw error;
      thread.inBackground(thread.connection.send('Runtime.runIfWaitingForDebugger'));
      const unknown = { code: 'cannot-debug', label: thread.link.label, cause: messageOf(error) } as const;
      return listener.refused(this, error instanceof SessionError ? error.problem : unknown);
    }
    if (outcome !== 'later') {
      await this.start();
      listener.ready(this, false);
    }
    // If the thread waits for a debugger, this tells of it, and so lets it go.
    await thread.connection.send('NodeRuntime.enable').catch(unlessClosed);
  }

  private async serve(reason: Exclude<HoldReason, { type: 'crashed' }>): Promise<void> {
    if (reason.type === 'started') {
      await this.start();
      return this.listener.ready(this, true);
    }
    if (reason.type === 'rung') return void (await this.instrumenter.rung(reason.urls, reason.start));
    if (reason.type === 'ending') return checkEnding(this.thread, reason.place, this.plan.skip);
    if (reason.type === 'armed') {
      if (reason.catchAll) this.plan.catchpoints.add('all');
      if (reason.failures) this.plan.notifier.send({ kind: 'wants-failures' });
      if (reason.interruptible) this.thread.link.trapInterrupts?.();
      return this.refresh();
    }
    await this.thread.files?.settled();
    await this.instrumenter.settled();
    const script = this.thread.scripts.get(reason.scriptId);
    if (script) await startAtFullSpeed(this.thread, script);
  }

  private scriptParsed(script: Script): void {
    const { thread, plan } = this;
    const isFirstOfUser = !thread.hasUserCode && !plan.skip.isSkipped(script.path);
    thread.hasUserCode ||= isFirstOfUser;
    this.listener.scriptParsed(thread, script);
    this.instrumenter.scriptParsed(script);
    if (!isFirstOfUser) return;
    this.throws.userCodeHasCome();
    if (plan.watchesFailures && this.id !== undefined) thread.inBackground(this.instrumenter.refresh());
  }

  /** The first call also tells a `byebug()` that waits for the debugger that it is ready. */
  private filterRequests(): void {
    const { thread, plan } = this;
    const filter = plan.ignoresStops ? 'none' : thread.link.isUnattended ? 'commands' : 'all';
    thread.keepInStep('requests', filter, () => thread.agent.call('requests.listen', filter));
  }

  private async start(): Promise<void> {
    const { thread } = this;
    await this.listener.starts(thread);
    const [identity] = await Promise.all([
      thread.agent.call('agent.identify'),
      thread.connection.send('Debugger.enable', { maxScriptsCacheSize: 0 }),
    ]);
    thread.identity = identity;
    thread.probes.mutesThrows = identity.nodeMajor < 24;
    if (thread.files) await thread.files.settled();
    this.listener.started(this);
    this.move({ kind: 'continue' });
    const { followAt, mayLoseDebugger } = thread.link;
    await Promise.all([
      followAt && followOffspring(thread, followAt),
      mayLoseDebugger && showPresence(thread),
      this.refresh(),
    ]);
  }

  private recordAsyncCallers(isStepping: boolean): void {
    const { plan, thread } = this;
    const maxDepth = isStepping || plan.expectsStop() ? ASYNC_DEPTH : 0;
    thread.keepInStep('async', maxDepth, () => thread.connection.send('Debugger.setAsyncCallStackDepth', { maxDepth }));
  }
}

/** Under --inspect-brk, Node pauses as an ES module is linked, which is before its imports and its first line run. */
async function isBeforeFirstLine({ reason, pause }: Stop): Promise<boolean> {
  const isAtStart =
    reason === 'interrupt' && JSON.stringify([pause?.event.reason, pause?.event.data]).includes('Break on start');
  return isAtStart && !(await pause?.lineStop());
}

/** A call with commands goes on by itself, unless the user was stepping. A step that a call cuts short says so. */
function withIntent(stop: RequestedStop, motion: Motion): RequestedStop {
  const { request, caller, breakpoints } = stop;
  if (motion.kind === 'continue') return { ...stop, goesOn: request.commands !== undefined && !breakpoints };
  return caller && !request.breakpoint ? { ...stop, cutShortAt: caller.position } : stop;
}

/** A child that cannot start says so itself, as it would without the debugger: its parent may be listening. */
function hostOfChild(host: StopFilterHost, thread: Thread): StopFilterHost {
  const startupFailed = (): void => thread.inBackground(thread.agent.call('agent.leaveReportToNode'));
  return new Proxy(host, {
    get: (target, name: keyof StopFilterHost) => (name === 'startupFailed' ? startupFailed : target[name].bind(target)),
  });
}
