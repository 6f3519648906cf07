import {
  type Connection,
  ConnectionClosed,
  followWorkers,
  type Program,
  type ThreadLink,
  unlessClosed,
} from '../../inspector';
import { type Problem, SIDE_THREAD } from '../../protocol';
import { LOADERS } from '../../support/machinery';
import type { End } from '../model/events';
import type { Plan } from '../model/plan';
import type { Motion } from '../model/requests';
import { endOf, type Stop } from '../model/stop';
import type { ReliableSteps } from '../stepping/reliable-steps';
import type { Script } from '../v8/script';
import type { Thread } from '../v8/thread';
import { Handover } from './handover';
import { TestRunners } from './test-runners';
import { type ControllerListener, ThreadController } from './thread-controller';
import { Turns } from './turns';

// How long a thread gets to reach the user's code after Ctrl-C, before it counts as idle.
const IDLE_AFTER = 200;
const BOOTED_AFTER = 5000;
// tsbug's own workers, the one in which Node runs loader hooks, and the one through which tsx calls its compiler.
const NOT_THE_PROGRAMS = new RegExp(`${SIDE_THREAD}| node:internal/|${LOADERS}`);

/** One run of the program: its threads, and their stops in the order in which the user gets to see them. */
export class ProgramRun implements ControllerListener {
  readonly turns: Turns;
  private beginLull?: () => void;
  /** Ctrl-C has asked for a stop that has not come yet. */
  isInterrupting = false;
  /** The debugger has let go of the program. */
  isReleased = false;
  readonly ended: Promise<End>;
  /** Resolves when the first thread loads its agent, which takes a while and needs nothing from here. */
  readonly lull = new Promise<void>((resolve) => (this.beginLull = resolve));
  private readonly all = new Set<ThreadController>();
  private readonly runners: TestRunners;
  private readonly whenReady = new WeakMap<ThreadController, () => Promise<void>>();
  private readonly handover = new Handover();
  private lastId = 0;
  private failure?: Problem;
  private refusal?: Problem;
  private wasShortOfMemory = false;
  private hasSeenFailure = false;
  private idleTimer?: NodeJS.Timeout;
  private readonly workerCrashes = new Set<string>();

  constructor(
    readonly program: Program,
    private readonly plan: Plan,
  ) {
    const threads = (): Thread[] => this.controllers.map(({ thread }) => thread);
    this.runners = new TestRunners(threads, program, (problem) => plan.notifier.warnOnce(problem));
    this.turns = new Turns(plan, {
      pass: (stop) => this.controllerOf(stop.thread)?.move({ kind: 'continue' }),
      take: async ({ thread }) => {
        await this.runners.takeTerminal(thread);
        await program.flushOutput();
      },
      leave: () => this.runners.leaveTerminal(),
    });
    program.onWarning?.((message) => plan.notifier.warnOnce({ code: 'launch', message }));
    program.onThread((link) => this.add(link, true));
    this.ended = program.exited.then((exit) => {
      clearTimeout(this.idleTimer);
      for (const { thread } of this.all) thread.connection.close();
      const ranOutOfMemory = this.wasShortOfMemory && exit.signal !== undefined && exit.signal !== 'SIGKILL';
      const refused = this.refusal !== undefined && { status: 1, failure: this.refusal };
      const hasFailed = exit.status !== 0 && exit.signal === undefined && program.entryPath === undefined;
      const unseen = plan.watchesFailures && hasFailed && !this.hasSeenFailure && { hasUnseenFailure: true };
      return this.turns.finish({ ...endOf(exit, this.failure), ranOutOfMemory, ...unseen, ...refused });
    });
  }

  /** The threads whose agents have reported, by number. */
  get controllers(): ThreadController[] {
    return [...this.all].filter(({ id }) => id !== undefined).sort((a, b) => (a.id ?? 0) - (b.id ?? 0));
  }

  controllerOf(thread: Thread): ThreadController | undefined {
    return [...this.all].find((controller) => controller.thread === thread);
  }

  nextEvent(): Promise<Stop | End> {
    this.program.terminal?.lend?.();
    return this.turns.next();
  }

  /** Waits for the threads that stand still, and briefly for the others. */
  async refresh(): Promise<void> {
    await Promise.all(
      this.controllers.map((controller) => {
        const done = controller.refresh();
        return controller.thread.isHalted ? done.catch(unlessClosed) : controller.thread.briefly(done);
      }),
    );
  }

  /** Takes the time of the stop so far out of the runner's timers. Later, that would delay the prompt's own timers too. */
  settleTime(thread: Thread): void {
    this.runners.threadMoves(thread);
    thread.haltedAt = performance.now();
    this.runners.threadStopped(thread);
  }

  /** Lets the thread of a stop run for a while, and keeps the turn for it. */
  async aside<Outcome>({ thread, pause }: Stop, work: (steps: ReliableSteps) => Promise<Outcome>): Promise<Outcome> {
    const controller = this.controllerOf(thread);
    if (!controller) throw new ConnectionClosed();
    this.runners.threadMoves(thread);
    const outcome = await controller.aside(pause, work);
    this.runners.threadStopped(thread);
    return outcome;
  }

  /** Stops whichever thread first runs the user's code, or else one that has some, or only `chosen`. */
  interrupt(chosen?: ThreadController, patience = IDLE_AFTER): void {
    const insist = (): void => {
      const idle = chosen ?? this.controllers.find(({ thread }) => thread.hasUserCode) ?? this.controllers[0];
      idle?.interrupt('anywhere');
      // V8 drops a request to pause that falls into one of the debugger's own evaluations.
      this.idleTimer = setTimeout(insist, IDLE_AFTER);
    };
    this.isInterrupting = true;
    for (const controller of chosen ? [chosen] : this.controllers) controller.interrupt('user-code');
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(insist, patience);
  }

  cancelInterrupt(): void {
    clearTimeout(this.idleTimer);
    this.isInterrupting = false;
    for (const controller of this.all) controller.cancelInterrupt();
  }

  /** Lets every thread run on, with nothing of the debugger's left in it. */
  async release(): Promise<void> {
    if (this.isReleased) return;
    this.isReleased = true;
    this.cancelInterrupt();
    this.runners.leaveTerminal();
    // Workers first: they are reached through their main thread.
    await Promise.all([...this.all].reverse().map((controller) => controller.release()));
  }

  starts(thread: Thread): Promise<void> | void {
    const prepared = this.runners.prepare(thread);
    return thread.link.isWaiting ? thread.inBackground(prepared) : prepared;
  }

  started(controller: ThreadController): void {
    controller.id = this.handover.idOf(controller) ?? ++this.lastId;
    this.plan.notifier.send({ kind: 'thread', id: controller.id, isAlive: true });
  }

  ready(controller: ThreadController, isNew: boolean): void {
    this.handover.ready(controller);
    const follow = this.whenReady.get(controller);
    if (follow) controller.thread.inBackground(follow());
    if (this.program.stopsAtOnce && controller.id === 1) this.interrupt(undefined, isNew ? BOOTED_AFTER : IDLE_AFTER);
  }

  moving(main: ThreadController): void {
    this.handover.begin(main, this.controllers);
  }

  refused(controller: ThreadController, problem: Problem): void {
    if (this.program.isOwned || this.lastId > 0) this.plan.notifier.warnOnce(problem);
    else this.refusal = problem;
    controller.thread.connection.close();
  }

  scriptParsed(thread: Thread, script: Script): void {
    this.runners.scriptParsed(thread, script);
  }

  moves(thread: Thread, motion: Motion): void {
    this.runners.threadMoves(thread);
    this.turns.moves(thread, motion);
  }

  stopped(stop: Stop): void {
    // The test may expect its child to crash. If it does not, it fails by itself.
    if (stop.crash && stop.isToldToParent && this.plan.watchesFailures && this.runners.isStartedByTest(stop.thread))
      return this.controllerOf(stop.thread)?.move({ kind: 'continue' });
    this.cancelInterrupt();
    const { identity } = stop.thread;
    this.hasSeenFailure ||= (stop.crash ?? stop.failure) !== undefined;
    if (stop.crash && identity?.threadId !== 0) this.workerCrashes.add(`${identity?.pid} ${stop.crash.errors[0]}`);
    this.runners.threadStopped(stop.thread);
    this.turns.add(stop);
  }

  startupFailed(failure: Problem): void {
    this.failure = failure;
  }

  ranOutOfMemory({ identity }: Thread): void {
    // A worker that runs out becomes an error in its parent.
    this.wasShortOfMemory ||= identity?.threadId === 0;
  }

  wasSeenInWorker({ identity }: Thread, error: string): boolean {
    return this.workerCrashes.has(`${identity?.pid} ${error}`);
  }

  async isHandledByParent({ identity }: Thread): Promise<boolean> {
    if (!identity || identity.threadId === 0) return false;
    const others = this.controllers.filter(
      ({ thread }) => thread.identity?.pid === identity.pid && thread.identity !== identity,
    );
    for (const { thread } of others) {
      const isHandled = await thread.agent.call('crashes.handlesErrorOf', identity.threadId).catch(unlessClosed);
      if (isHandled !== undefined) return isHandled;
    }
    return false;
  }

  private add(link: ThreadLink, isMain: boolean): void {
    if (this.isReleased) return link.connection.close();
    const isEntry = this.program.entryPath !== undefined && this.lastId === 0;
    const controller = new ThreadController(link, this.plan, this, isEntry);
    const { thread } = controller;
    this.all.add(controller);
    link.connection.onClose(() => {
      this.all.delete(controller);
      this.runners.threadEnded(thread);
      this.plan.bindings.noteThreadEnd(thread.scripts.values());
      this.turns.ended(thread);
      if (controller.id !== undefined) this.plan.notifier.send({ kind: 'thread', id: controller.id, isAlive: false });
    });
    const isWanted = (title: string): boolean => !this.isReleased && !NOT_THE_PROGRAMS.test(title);
    const follow = (): Promise<void> => followWorkers(link, isWanted, (worker) => this.add(worker, false));
    // A running process may turn out to be another debugger's.
    if (isMain && link.isWaiting) thread.inBackground(Promise.all([follow(), leaveAtEnd(link.connection)]));
    else if (isMain) this.whenReady.set(controller, follow);
    thread.inBackground(controller.connect());
    this.beginLull?.();
  }
}

/** The agent lets go of the debugger at the end. If the program has got round its hooks, Node would wait for good. */
function leaveAtEnd(connection: Connection): Promise<unknown> {
  connection.on('NodeRuntime.waitingForDisconnect', () => connection.close());
  return connection.send('NodeRuntime.notifyWhenWaitingForDisconnect', { enabled: true });
}
