import { BINDING } from '../agent/protocol';
import type { ThreadLink } from '../inspector/program';
import type { Frame } from './frame';
import { Instrumenter } from './instrumenter';
import { type Court, Judge } from './judge';
import { type Motion, moveToStop } from './motions';
import type { Pause } from './pause';
import type { Plan } from './plan';
import { Run } from './run';
import type { Stop } from './stop';
import { Thread } from './thread';
import { ThrowPolicy } from './throw-policy';

export interface DebuggeeListener extends Court {
  started(debuggee: Debuggee): void;
  stopped(stop: Stop): void;
}

const ASYNC_DEPTH = 16;

/** One thread under the debugger's control: it sets the thread up, moves it, and reports each stop. */
export class Debuggee {
  readonly thread: Thread;
  readonly instrumenter: Instrumenter;
  /** Its number in `thread list`, once its agent has reported. */
  id?: number;
  private readonly throws: ThrowPolicy;
  private readonly judge: Judge;
  private readonly run: Run;

  constructor(
    link: ThreadLink,
    private readonly plan: Plan,
    private readonly listener: DebuggeeListener,
  ) {
    const thread = (this.thread = new Thread(link, {
      script: (script) => this.instrumenter.scriptParsed(script),
      hold: async (reason) => void (await (reason.type === 'started' ? this.start() : this.instrumenter.settled())),
      printed: (line) => plan.notify({ kind: 'printed', line }),
      warning: (text) => plan.warnOnce(text),
      failure: (error) => plan.notify({ kind: 'failure', error }),
    }));
    this.instrumenter = new Instrumenter(thread, plan);
    this.throws = new ThrowPolicy(thread, plan);
    this.judge = new Judge(thread, plan, this.throws, listener);
    this.run = new Run(thread, plan.skip, this.judge, this.throws);
  }

  /** Prepares the thread for its agent, and lets it go on to where that reports. */
  async connect(): Promise<void> {
    const { connection, link } = this.thread;
    await Promise.all([
      connection.send('Runtime.addBinding', { name: BINDING }),
      connection.send('NodeRuntime.enable'),
      link.isWaiting && connection.send('Runtime.runIfWaitingForDebugger'),
    ]);
  }

  /** Brings the thread up to date with the plan. */
  async refresh(): Promise<void> {
    if (this.id === undefined) return;
    await this.instrumenter.refresh();
    this.throws.apply();
    // Only a stop can show them, and recording them slows every promise down.
    if (!this.thread.isHalted) this.recordAsyncCallers(false);
  }

  /** Moves on from a stop, in the background. `frame` is the selected one. */
  move(motion: Motion, pause?: Pause, frame?: Frame): void {
    this.recordAsyncCallers(motion.kind !== 'continue');
    const stopped = moveToStop(this.run, this.plan, motion, pause, frame);
    this.thread.inBackground(stopped.then((stop) => this.listener.stopped(stop)));
  }

  /** Asks for a stop in the user's code, or with `anywhere` for one at once. */
  interrupt(wanted: 'user-code' | 'anywhere'): void {
    const { thread } = this;
    if (this.id === undefined) return;
    this.judge.wanted = wanted;
    if (thread.isHalted) return;
    this.throws.apply(wanted === 'user-code' ? 'entering' : 'running');
    thread.inBackground(thread.connection.send('Debugger.pause'));
    // An idle thread pauses only once it has something to run.
    if (wanted === 'anywhere')
      thread.inBackground(thread.connection.send('Runtime.evaluate', { expression: '(() => 0)()' }));
  }

  cancelInterrupt(): void {
    this.judge.wanted = undefined;
  }

  private async start(): Promise<void> {
    const { thread } = this;
    const [identity] = await Promise.all([
      thread.agent.call('agent.identify'),
      thread.connection.send('Debugger.enable', { maxScriptsCacheSize: 0 }),
    ]);
    thread.identity = identity;
    thread.probes.mutesThrows = identity.nodeMajor < 24;
    this.listener.started(this);
    this.move({ kind: 'continue' });
    await this.refresh();
  }

  private recordAsyncCallers(isStepping: boolean): void {
    const { plan, thread } = this;
    const mayStop = plan.activeBreakpoints().some(({ log }) => log === undefined) || plan.catchpoints.size > 0;
    const maxDepth = isStepping || (mayStop && !plan.ignoresStops) ? ASYNC_DEPTH : 0;
    thread.keepInStep('async', maxDepth, () => thread.connection.send('Debugger.setAsyncCallStackDepth', { maxDepth }));
  }
}
