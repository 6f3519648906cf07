import { setTimeout as delay } from 'node:timers/promises';
import { ConnectionClosed } from '../inspector/connection';
import type { Launcher, Program } from '../inspector/program';
import { canonicalPath } from '../sources/text/paths';
import { UserError } from '../support/errors';
import type { DisplayValue } from '../protocol/printed-line';
import { ownerOf } from './breakpoints/binder';
import { Bindings, type Unbound } from './breakpoints/bindings';
import type { Motion } from './stepping/motions';
import { cancelEvaluation, describeResult, Evaluation } from './evaluate/evaluation';
import { Execution } from './threads/program-run';
import type { Frame } from './v8/frame';
import { Locator, type Surroundings } from './breakpoints/locator';
import { hasEnded, type Loss, lossOf, watchForEnd } from './threads/lost-stop';
import { globalFrame } from './v8/pause';
import { type Breakpoint, type Display, type Notice, Plan, type Preferences } from './model/plan';
import { RemoteLocator } from './breakpoints/remote-locator';
import type { End, Stop } from './model/stop';

export { ConnectionClosed, type Launcher };

/** `starting` is before any of the program has run. */
export type State = 'starting' | 'running' | 'stopped' | 'post-mortem' | 'ended';

const CRASH_ENDS_WITHIN = 3000;
const SWITCH_WITHIN = 2000;

/** A debugging session, over any number of runs of one program. It returns data and prints nothing. */
export class Session {
  readonly plan: Plan;
  program?: Program;
  /** Absent until the program is let run. */
  execution?: Execution;
  /** The stop that has the prompt. */
  stop?: Stop;
  /** The selected frame. Absent where none of the user's code is on the stack. */
  frame?: Frame;
  /** How the last run ended, once the user has been told. */
  end?: End;
  /** The breakpoints that the last run ended without binding. */
  unbound: Unbound[] = [];
  /** Whether the stop is in another thread than the one before. */
  hasChangedThread = false;
  private lastThreadId = 1;
  private entryPath?: string;

  constructor(
    readonly launcher: Launcher,
    private readonly stopsAtEntry: boolean,
    notify: (notice: Notice) => void,
  ) {
    this.plan = new Plan(notify);
  }

  get state(): State {
    if (this.end) return 'ended';
    if (this.stop) return this.stop.crash ? 'post-mortem' : 'stopped';
    return this.execution ? 'running' : 'starting';
  }

  /** The file that a bare line number is in. */
  get currentPath(): string | undefined {
    return this.frame?.position.path ?? this.entryPath;
  }

  /** Starts the process, which boots but runs none of the program until `nextEvent` is called. */
  launch(args?: string[]): void {
    const program = this.launcher.start(args);
    this.execution = this.stop = this.frame = this.end = undefined;
    this.entryPath = program.entryPath === undefined ? undefined : canonicalPath(program.entryPath);
    this.program = program;
    this.plan.bindings = new Bindings(this.plan);
  }

  async nextEvent(): Promise<Stop | End> {
    const event = await (this.execution ??= this.begin()).nextEvent();
    this.select(event);
    const { plan } = this;
    plan.ignoredLine = undefined;
    // A program that was let go of may load more.
    this.unbound = event.kind === 'end' && !this.execution.isReleased ? plan.bindings.unbound() : [];
    const hit = event.kind === 'stop' ? (event.breakpoints ?? []).map(({ id }) => id) : [];
    for (const { id, lifetime } of plan.breakpoints.all()) {
      if (lifetime === 'hidden' || (lifetime === 'once' && hit.includes(id))) plan.breakpoints.remove(id);
    }
    return event;
  }

  /** Gives the prompt to a stop, or to the end. */
  select(event: Stop | End): void {
    this.stop = event.kind === 'stop' ? event : undefined;
    this.end = event.kind === 'end' ? event : undefined;
    this.frame = this.stop?.frame;
    const threadId = (this.stop && this.execution?.debuggeeOf(this.stop.thread)?.id) ?? 1;
    this.hasChangedThread = threadId !== this.lastThreadId;
    this.lastThreadId = threadId;
    if (event.kind === 'stop') event.thread.inBackground(watchForEnd(event.thread, () => this.stop === event));
  }

  /** Whether the thread of the stop has ended. */
  async isLost(): Promise<boolean> {
    return this.stop !== undefined && hasEnded(this.stop.thread);
  }

  /** If the thread of the stop has ended, gives up the stop, and says what went with it. */
  async takeLoss(): Promise<Loss | undefined> {
    const { stop, execution } = this;
    if (!stop || !execution || !(await hasEnded(stop.thread))) return undefined;
    this.stop = this.frame = undefined;
    return lossOf(stop.thread, execution);
  }

  /** Lets the stopped thread go. `nextEvent` tells what comes of it. */
  async move(motion: Motion): Promise<void> {
    if (this.stop?.replay) this.select(this.stop.replay.live);
    const { stop, frame } = this;
    if (!stop) return;
    if (motion.kind === 'continue') this.plan.skip.closeAll();
    await this.refresh();
    this.stop = this.frame = undefined;
    this.execution?.debuggeeOf(stop.thread)?.move(motion, stop.pause, frame);
  }

  /** What affects only printing holds at once, and the rest from the next `refresh` on. */
  prefer(preferences: Preferences): void {
    this.plan.preferences = preferences;
    this.plan.skip.setGlobs(preferences.skip);
    if (this.stop) this.execution?.debuggeeOf(this.stop.thread)?.instrumenter.configurePrinting();
  }

  /** Brings the program up to date with the plan. */
  async refresh(): Promise<void> {
    await this.execution?.refresh();
  }

  /** Ctrl-C: cancels an evaluation, or stops the running program. */
  interrupt(): void {
    if (this.stop) cancelEvaluation(this.stop.thread);
    else if (this.state === 'running') {
      this.plan.ignoresStops = false;
      this.execution?.interrupt();
    }
  }

  /** The stop of another thread, which is interrupted if it runs. The present stop waits for its turn again. */
  async switchThread(id: number): Promise<Stop> {
    const { execution } = this;
    const current = this.stopped().replay?.live ?? this.stopped();
    const debuggee = execution?.debuggees.find((candidate) => candidate.id === id);
    if (!execution || !debuggee) throw new UserError(`There is no thread ${id}. "thread list" shows them.`);
    const { thread } = debuggee;
    if (thread === current.thread) return current;
    if (!execution.turns.stopOf(thread)) execution.interrupt(debuggee);
    const stop = await execution.turns.switchTo(thread, current, SWITCH_WITHIN);
    if (stop) return stop;
    execution.cancelInterrupt();
    const cause = thread.connection.isClosed ? 'has ended' : 'does not answer, as inside a blocking call';
    throw new UserError(`Thread ${id} ${cause}.`);
  }

  /** Lets the program run on without the debugger. `nextEvent` then gives the end. */
  async detach(): Promise<void> {
    this.stop = this.frame = undefined;
    this.plan.ignoresStops = true;
    await this.execution?.release();
    if (!this.program?.isOwned) this.program?.end();
  }

  /** Ends the program, or lets go of one that is not ours. */
  async terminate(): Promise<void> {
    if (!this.program?.isOwned) await this.execution?.release();
    this.program?.end();
    const exit = await (this.execution?.ended ?? this.program?.exited);
    if (exit && !this.end) this.select({ kind: 'end', ...exit });
  }

  /** As `terminate`, and resolves to the debugger's own exit status. */
  async quit(): Promise<number> {
    const { stop, execution } = this;
    let status = this.end?.status ?? (stop?.crash ? 1 : 0);
    if (stop?.crash && execution?.debuggeeOf(stop.thread)?.id === 1) {
      // The crash takes its course, as `finally` blocks and exit handlers may change the status.
      this.plan.ignoresStops = true;
      await this.move({ kind: 'continue' });
      status =
        (await Promise.race([execution.ended, delay(CRASH_ENDS_WITHIN, undefined, { ref: false })]))?.status ?? status;
    }
    await this.terminate();
    return status;
  }

  stopped(): Stop {
    if (!this.stop) throw new UserError('The program is not stopped.');
    return this.stop;
  }

  evaluation(frame = this.frame): Evaluation {
    const stop = this.stopped();
    if (stop.replay) return stop.replay.evaluationIn(frame);
    return new Evaluation(this.plan, frame ?? globalFrame(stop.thread), () => stop.frames());
  }

  async displayValues(displays: Display[] = this.plan.activeDisplays()): Promise<DisplayValue[]> {
    const results = this.stop
      ? await this.evaluation().all(
          displays.map(({ expression }) => expression),
          'line',
        )
      : [];
    return displays.map(({ id, expression }, index) => {
      const result = results[index];
      if (!result || (result.kind === 'thrown' && result.isReferenceError)) return { id, expression, text: '' };
      return { id, expression, text: result.kind === 'value' ? result.text : `<${describeResult(result)}>` };
    });
  }

  /** Whether the code that it is in has yet to load. */
  isPending(breakpoint: Breakpoint): boolean {
    if (!breakpoint.place) return true;
    const threads = this.state === 'ended' || !this.plan.isActive(breakpoint) ? [] : (this.execution?.debuggees ?? []);
    return threads.length > 0 && !threads.some(({ thread }) => thread.probes.has(ownerOf(breakpoint)));
  }

  locator(choose: Surroundings['choose']): Locator {
    const threads = this.end ? [] : (this.execution?.debuggees ?? []).map(({ thread }) => thread);
    const evaluation = this.stop && { thread: this.stop.thread, evaluation: this.evaluation() };
    // A thread that runs may be inside a blocking call, and not answer for its scripts.
    const answering = threads.filter((thread) => thread.isHalted);
    const Kind = threads.some(({ link }) => link.isRemote) ? RemoteLocator : Locator;
    return new Kind({ threads: answering, skip: this.plan.skip, currentPath: this.currentPath, evaluation, choose });
  }

  private begin(): Execution {
    const { plan, program, entryPath } = this;
    if (!program) throw new UserError('The program has not been started.');
    if (entryPath !== undefined) plan.skip.setEntry(entryPath);
    plan.ignoresStops = false;
    plan.entryPath = this.stopsAtEntry ? entryPath : undefined;
    return new Execution(program, plan);
  }
}
