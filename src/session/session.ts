import { isAbsolute, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Launcher, Program } from '../inspector';
import { canonicalPath } from '../sources';
import { remember } from '../support/lazy';
import { Bindings } from './breakpoints/bindings';
import { Locator } from './breakpoints/locator';
import { RemoteLocator } from './breakpoints/remote-locator';
import { cancelEvaluation } from './evaluate/cancelling';
import { Evaluation } from './evaluate/evaluation';
import type { State } from './facade/info';
import { entryFrame } from './live/module-frame';
import { takePassed } from './live/passed-stops';
import { reload } from './live/reload';
import { waitAt } from './live/wait';
import type { End, Loss, Notifier, Reloaded } from './model/events';
import { Plan } from './model/plan';
import type { Motion, Preferences } from './model/requests';
import { SessionError } from './model/session-error';
import { endOf, type Stop } from './model/stop';
import { ReplayEvaluation } from './record/recorded-frame';
import { recordStop } from './record/replay';
import { lossOf, watchForEnd } from './threads/lost-stop';
import { ProgramRun } from './threads/program-run';
import type { Frame } from './v8/frame';
import { globalFrame } from './v8/pause';
import type { Thread } from './v8/thread';
import { hasEnded } from './v8/thread-end';

const CRASH_ENDS_WITHIN = 3000;
const SWITCH_WITHIN = 2000;

/** The state of a session, over any number of runs of one program. The facade's requests work on it. */
export class SessionCore {
  readonly plan: Plan;
  program?: Program;
  /** Absent until the program is let run. */
  run?: ProgramRun;
  /** The stop that has the turn. */
  stop?: Stop;
  /** How the last run ended, once the user has been told. */
  end?: End;
  entryPath?: string;
  /** The file whose first line is the first stop of this run. */
  firstStop?: string;
  /** Set while the prompt awaits: how often the user has asked to cancel that. */
  private cancels?: number;
  private readonly entryFrames = new WeakMap<Stop, Promise<Frame | undefined>>();
  private stopWatching?: () => void;

  constructor(
    readonly launcher: Launcher,
    private readonly stopsAtEntry: boolean,
    notifier: Notifier,
  ) {
    this.plan = new Plan(notifier);
  }

  get state(): State {
    if (this.end) return 'ended';
    const { crash, failure } = this.stop?.live ?? this.stop ?? {};
    if (this.stop) return (crash ?? failure) ? 'post-mortem' : 'stopped';
    return this.run ? 'running' : 'starting';
  }

  /** The file that a bare line number is in. */
  currentPath(frame: Frame | undefined): string | undefined {
    return frame?.position.path ?? this.entryPath;
  }

  launch(args?: string[]): void {
    const program = this.launcher.start(args);
    this.run = this.stop = this.end = undefined;
    this.entryPath = program.entryPath === undefined ? undefined : canonicalPath(program.entryPath);
    this.firstStop = this.stopsAtEntry ? this.entryPath : undefined;
    this.program = program;
    this.plan.bindings = new Bindings(this.plan);
    for (const breakpoint of this.plan.breakpoints.all()) if (breakpoint.hitTest) breakpoint.hitCount = 0;
  }

  async nextEvent(): Promise<Stop | End> {
    const event = await (this.run ??= this.begin()).nextEvent();
    this.select(event);
    const { plan } = this;
    plan.ignoredLine = undefined;
    // A program that was let go of may load more.
    if (event.kind === 'end' && !this.run.isReleased) event.unbound = plan.bindings.unbound();
    const hit = event.kind === 'stop' ? (event.breakpoints ?? []).map(({ id }) => id) : [];
    for (const { id, lifetime } of plan.breakpoints.all()) {
      if (lifetime === 'hidden' || (lifetime === 'once' && hit.includes(id))) plan.breakpoints.remove(id);
    }
    if (event.kind === 'stop') await recordStop(event, plan);
    return event;
  }

  /** Gives the turn to a stop, or to the end. */
  select<Event extends Stop | End>(event: Event): Event {
    const left = this.stop;
    if (left?.origin && !(event.kind === 'stop' && event.origin))
      left.thread.inBackground(left.thread.agent.call('agent.leaveOrigin'));
    const stop = (this.stop = event.kind === 'stop' ? event : undefined);
    this.end = event.kind === 'end' ? event : undefined;
    this.stopWatching?.();
    this.stopWatching = stop?.thread.connection.onClose(
      () => this.stop === stop && this.plan.notifier.send({ kind: 'stop-lost' }),
    );
    stop?.thread.inBackground(watchForEnd(stop.thread, () => this.stop === stop));
    return event;
  }

  /** Whether the thread of the stop has ended. */
  async isLost(): Promise<boolean> {
    return this.stop !== undefined && hasEnded(this.stop.thread);
  }

  /** If the thread of the stop has ended, gives up the stop, and says what went with it. */
  async takeLoss(): Promise<Loss | undefined> {
    const { stop, run } = this;
    if (!stop || !run || !(await hasEnded(stop.thread))) return undefined;
    this.stop = undefined;
    return lossOf(stop.thread, run);
  }

  /** Lets the stopped thread go. `nextEvent` tells what comes of it. */
  async move(motion: Motion, frame?: Frame): Promise<void> {
    if (this.stop?.live) this.select(this.stop.live);
    const { stop } = this;
    if (!stop) return;
    if (motion.kind === 'continue') this.plan.skip.closeAll();
    await this.refresh();
    const passed =
      motion.kind === 'continue' && !this.plan.ignoresStops && stop.thread.nested.length === 0
        ? await takePassed(stop)
        : undefined;
    this.stop = undefined;
    if (passed) return this.run?.turns.add(passed);
    const isOnStack = frame !== undefined && frame.values.kind !== 'closure';
    this.run?.controllerOf(stop.thread)?.move(motion, stop, isOnStack ? frame : stop.frame);
  }

  /** Lets the event loop turn for the input that the agent has begun. A new stop then stands for the present one. */
  async wait(): Promise<Stop> {
    const [from, { plan }, run] = [this.stopped(), this, this.run as ProgramRun];
    await this.refresh();
    this.cancels = 0;
    const { stop, isOther } = await run
      .aside(from, (steps) => waitAt(steps, plan, from))
      .finally(() => (this.cancels = undefined));
    run.cancelInterrupt();
    if (!isOther) return this.select(stop);
    this.stop = undefined;
    run.stopped(stop);
    throw new SessionError({ code: 'wait-interrupted' });
  }

  /** Puts the edits to one file, or to all, into the thread of the stop. A new stop may then stand for the present one. */
  async reload(path?: string): Promise<Reloaded[]> {
    const [{ plan }, run] = [this, this.run as ProgramRun];
    const from = this.stopped().live ?? this.stopped();
    const { stop, files } = await run.aside(from, (steps) => reload(steps, plan, from, path));
    if (stop !== from) this.select(stop);
    const has = ({ scripts }: Thread, wanted: string): boolean =>
      [...scripts.values()].some(({ path }) => path === wanted);
    const others = run.controllers.filter(({ thread }) => thread !== from.thread);
    return files.map((file) => ({
      ...file,
      otherThreads: others.flatMap(({ id = 0, thread }) => (has(thread, file.path) ? id : [])),
    }));
  }

  prefer(preferences: Preferences): void {
    this.plan.preferences = preferences;
    this.plan.skip.setGlobs(preferences.skip);
    if (this.stop) this.run?.controllerOf(this.stop.thread)?.instrumenter.configurePrinting();
  }

  /** Brings the program up to date with the plan. */
  async refresh(): Promise<void> {
    await this.run?.refresh();
  }

  /** A running program stops in the thread `id`, if that has any of the user's code. */
  interrupt(id?: number): void {
    const thread = this.stop?.thread;
    // A task that never ends keeps the stopped call from coming back, so a second try stops that task.
    if (thread && this.cancels !== undefined && this.cancels++ > 0) this.run?.interrupt(this.run.controllerOf(thread));
    else if (thread && this.cancels !== undefined) thread.inBackground(thread.agent.call('waiting.cancel'));
    else if (thread) cancelEvaluation(thread);
    else if (this.state === 'running') {
      this.plan.ignoresStops = false;
      this.run?.interrupt(this.run.controllers.find((each) => each.id === id && each.thread.hasUserCode));
    }
  }

  /** The stop of another thread, which is interrupted if it runs. The present stop waits for its turn again. */
  async switchThread(id: number): Promise<Stop> {
    const { run } = this;
    const current = this.stopped().live ?? this.stopped();
    const controller = run?.controllers.find((candidate) => candidate.id === id);
    if (!run || !controller) throw new SessionError({ code: 'no-thread', id });
    const { thread } = controller;
    if (thread === current.thread) return this.select(current);
    if (!run.turns.stopOf(thread)) run.interrupt(controller);
    const stop = await run.turns.switchTo(thread, current, SWITCH_WITHIN);
    if (stop) return this.select(stop);
    run.cancelInterrupt();
    throw new SessionError({ code: thread.connection.isClosed ? 'thread-gone' : 'thread-blocked', id });
  }

  async detach(): Promise<void> {
    this.stop = undefined;
    this.plan.ignoreStops();
    await this.run?.release();
    if (!this.program?.isOwned) this.program?.end();
  }

  async terminate(): Promise<void> {
    if (!this.program?.isOwned) await this.run?.release();
    this.program?.end();
    const exit = await (this.run?.ended ?? this.program?.exited);
    if (exit && !this.end) this.select('kind' in exit ? exit : endOf(exit));
  }

  async quit(): Promise<number> {
    const { run } = this;
    const stop = this.stop?.live ?? this.stop;
    let status = this.end?.status ?? ((stop?.crash ?? stop?.failure) ? 1 : 0);
    if (stop?.crash && run?.controllerOf(stop.thread)?.id === 1) {
      // The crash takes its course, as `finally` blocks and exit handlers may change the status.
      this.plan.ignoreStops();
      await this.move({ kind: 'continue' });
      status = (await Promise.race([run.ended, delay(CRASH_ENDS_WITHIN, undefined, { ref: false })]))?.status ?? status;
    }
    await this.terminate();
    return status;
  }

  stopped(): Stop {
    if (!this.stop) throw new SessionError({ code: 'not-stopped' });
    return this.stop;
  }

  /** The frame to evaluate in. An idle thread has none, and gets that of its entry file. */
  async scopeOf(selected: Frame | undefined): Promise<Frame | undefined> {
    const { stop } = this;
    if (selected || stop?.reason !== 'idle') return selected;
    return remember(this.entryFrames, stop, () => entryFrame(stop.thread, this.entryPath, this.plan.skip));
  }

  evaluation(stop: Stop, frame: Frame | undefined): Evaluation {
    if (stop.replay) return new ReplayEvaluation(this.plan, frame ?? (stop.frame as Frame));
    const evaluation = new Evaluation(this.plan, frame ?? globalFrame(stop.thread), () => stop.frames());
    const path = this.currentPath(frame);
    return Object.assign(evaluation, { path: path !== undefined && isAbsolute(path) ? path : resolve('prompt') });
  }

  locator(frame: Frame | undefined): Locator {
    const threads = this.end ? [] : (this.run?.controllers ?? []).map(({ thread }) => thread);
    const evaluation = this.stop && { thread: this.stop.thread, evaluation: this.evaluation(this.stop, frame) };
    // A thread that runs may be inside a blocking call, and not answer for its scripts.
    const answering = threads.filter((thread) => thread.isHalted);
    const Kind = threads.some(({ link }) => link.isRemote) ? RemoteLocator : Locator;
    return new Kind({ threads: answering, skip: this.plan.skip, currentPath: this.currentPath(frame), evaluation });
  }

  private begin(): ProgramRun {
    const { plan, program, firstStop, entryPath = firstStop } = this;
    if (!program) throw new SessionError({ code: 'not-started' });
    if (entryPath !== undefined) plan.skip.setEntry(entryPath);
    plan.ignoresStops = false;
    plan.silenced.clear();
    plan.entryPath = firstStop;
    return new ProgramRun(program, plan);
  }
}
