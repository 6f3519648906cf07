import { setTimeout as delay } from 'node:timers/promises';
import type { Protocol } from 'devtools-protocol';
import { type Connection, ConnectionClosed, type ThreadLink, unlessClosed } from '../../inspector';
import {
  type AgentMessage,
  BINDING,
  type Hit,
  type HoldReason,
  type Identity,
  type PrintedLine,
  type Problem,
} from '../../protocol';
import { AgentHandle } from './agent-handle';
import { adoptEvaluated } from './evaluated-code';
import { Probes } from './probes';
import { RemoteFiles } from './files/remote-files';
import { Script, type ScriptHost } from './script';

const ANSWER_WITHIN = 500;
const DONE_WITHIN = 5000;

export type Action = 'resume' | 'stepInto' | 'stepOver' | 'stepOut';

/** The thread stands still: V8 has paused it, or its agent holds it on the way to a crash. */
export type Halt = { kind: 'pause'; event: Protocol.Debugger.PausedEvent } | { kind: 'crash'; holdId: number };

export interface ThreadListener {
  script(script: Script): void;
  /** The thread goes on when the promise settles. */
  hold(reason: Exclude<HoldReason, { type: 'crashed' }>): Promise<void>;
  /** Its process is about to report again, over another connection. */
  moving(): void;
  printed(line: PrintedLine): void;
  warning(problem: Problem): void;
  /** A map calls these sources third-party code. */
  ignored(paths: string[]): void;
  /** An error in work that no command is waiting for. */
  failure(error: unknown): void;
}

/** One thread of the program at the level of the protocol: its scripts, its halts and its agent's messages. */
export class Thread {
  readonly connection: Connection;
  readonly agent: AgentHandle;
  readonly probes: Probes;
  readonly scripts = new Map<string, Script>();
  /** For each ticket, the place of the call that waits at a gate with it. */
  readonly parkedAt = new Map<number, Protocol.Debugger.Location>();
  /** The evaluations that are being debugged, outermost first, each with the number of frames below it. */
  readonly nested: { input: string; depth: number }[] = [];
  identity?: Identity;
  /** Known from the agent's first message on. */
  mainContextId = 1;
  /** The last script that V8 could not parse. */
  unparsed?: Script;
  /** Counts the slow evaluations that have ended. */
  slowEvaluations = 0;
  /** When it last came to stand still. */
  haltedAt = 0;
  /** Whether it has loaded a script that is not skipped. */
  hasUserCode = false;
  /** Whether its agent may keep objects for the user to look at. */
  hasHandles = false;
  readonly files?: RemoteFiles;
  private readonly host: ScriptHost;
  private isBehind = false;
  private current?: Halt;
  private readonly halts: Halt[] = [];
  private waiter?: { resolve: (halt: Halt) => void; reject: (error: Error) => void };
  private hits: Hit[] = [];
  private readonly caveats: Problem[] = [];
  private readonly holds = new Set<number>();
  private readonly sent = new Map<string, string>();

  constructor(
    readonly link: ThreadLink,
    private readonly listener: ThreadListener,
  ) {
    const connection = (this.connection = link.connection);
    this.agent = new AgentHandle(connection);
    this.probes = new Probes(connection);
    this.files = link.isRemote ? new RemoteFiles(this.agent) : undefined;
    const host = (this.host = {
      files: this.files,
      connection,
      agent: this.agent,
      mainContextId: () => this.mainContextId,
      isUpToDate: () => this.identity !== undefined,
      warn: (problem: Problem) => listener.warning(problem),
      ignore: (paths: string[]) => listener.ignored(paths),
    });
    connection.on('Debugger.scriptParsed', (event) => {
      // Every evaluation and every condition is a script with no name.
      if (event.url === '' && !event.sourceMapURL) return;
      const script = new Script(host, event, this.scripts.get(event.stackTrace?.callFrames[0]?.scriptId ?? ''));
      this.scripts.set(script.id, script);
      if (script.fetching) this.inBackground(script.fetching.then(() => listener.script(script)));
      else listener.script(script);
    });
    connection.on('Debugger.scriptFailedToParse', (event) => {
      if (event.url !== '') this.unparsed = new Script(host, event);
    });
    connection.on('Debugger.paused', (event) => this.halted({ kind: 'pause', event }));
    connection.on('Runtime.bindingCalled', ({ name, payload, executionContextId }) => {
      if (name !== BINDING) return;
      this.mainContextId = executionContextId;
      this.received(JSON.parse(payload) as AgentMessage);
    });
    // A call to go on is lost if it comes before the thread has begun to wait, so each wait that nobody wants gets one.
    connection.on('NodeRuntime.waitingForDebugger', () => {
      if (this.holds.size === 0) this.wake();
    });
    connection.onClose(() => this.waiter?.reject(new ConnectionClosed()));
  }

  get isHalted(): boolean {
    return this.current !== undefined;
  }

  /** The outermost call of its pause, if that is Node's or the debugger's own, and so safe to evaluate in. */
  get baseCallFrameId(): string | undefined {
    const event = this.current?.kind === 'pause' ? this.current.event : undefined;
    const base = event?.callFrames.at(-1);
    if (!base || /^(exception|promiseRejection|OOM)$/.test(event?.reason ?? '')) return undefined;
    const script = this.scripts.get(base.location.scriptId);
    return (script ? script.url.startsWith('node:') : event?.callFrames.length === 1) ? base.callFrameId : undefined;
  }

  /** For work that nobody waits for. */
  inBackground(work: Promise<unknown>): void {
    work.catch(unlessClosed).catch((error: unknown) => this.listener.failure(error));
  }

  /** Waits for work in a thread that runs, unless that is inside a blocking call, where it answers nothing. */
  async briefly(work: Promise<unknown>): Promise<void> {
    this.inBackground(work);
    if (this.isBehind) return;
    const within = (limit: number, awaited: Promise<unknown>): Promise<boolean> =>
      Promise.race([Promise.allSettled([awaited]).then(() => true), delay(limit, false, { ref: false })]);
    // Most work needs nothing of the thread. A blocked thread sends no message, so only a deadline tells of it.
    if (await within(0, work)) return;
    const answer = this.connection.send('Runtime.getIsolateId');
    if (await within(ANSWER_WITHIN, answer)) return void (await within(DONE_WITHIN, work));
    this.isBehind = true;
    this.inBackground(answer.then(() => (this.isBehind = false)));
  }

  async nextHalt(): Promise<Halt> {
    if (this.connection.isClosed) throw new ConnectionClosed();
    this.current =
      this.halts.shift() ?? (await new Promise<Halt>((resolve, reject) => (this.waiter = { resolve, reject })));
    this.haltedAt = performance.now();
    const halt = this.current;
    if (this.files) await this.files.settled();
    if (halt.kind === 'pause') await adoptEvaluated(this.host, this.scripts, halt.event);
    return halt;
  }

  /** A function stands for a request that makes V8 resume. */
  move(action: Action | (() => Promise<unknown>), skipList?: Protocol.Debugger.LocationRange[]): void {
    const halt = this.current;
    this.current = undefined;
    if (this.hasHandles) this.inBackground(this.agent.call('agent.endStop'));
    this.hasHandles = false;
    if (halt?.kind === 'crash') this.release(halt.holdId);
    else if (typeof action === 'function') this.inBackground(action());
    else if (action === 'stepOver' || action === 'stepInto')
      this.inBackground(this.connection.send(`Debugger.${action}`, { skipList }));
    else if (halt) this.inBackground(this.connection.send(`Debugger.${action}`));
  }

  /** What conditions have reported since the last call. */
  takeHits(): Hit[] {
    return this.hits.splice(0);
  }

  /** What the agent has had to say since the last call, that matters only at a stop. */
  takeCaveats(): Problem[] {
    return this.caveats.splice(0);
  }

  /** Sends a setting, unless the thread has it already. Later requests find it in place. */
  keepInStep<Value>(name: string, value: Value, send: (value: Value) => Promise<unknown>): void {
    const text = JSON.stringify([value]);
    if (this.sent.get(name) === text) return;
    this.sent.set(name, text);
    this.inBackground(send(value));
  }

  private halted(halt: Halt): void {
    const { waiter } = this;
    this.waiter = undefined;
    if (waiter) waiter.resolve(halt);
    else this.halts.push(halt);
  }

  private received(message: AgentMessage): void {
    switch (message.type) {
      case 'hold':
        this.holds.add(message.id);
        if (message.reason.type === 'crashed') return this.halted({ kind: 'crash', holdId: message.id });
        return this.inBackground(this.listener.hold(message.reason).finally(() => this.release(message.id)));
      case 'hits':
        this.hits.push(...message.hits);
        return;
      case 'printed':
        return this.listener.printed(message.line);
      case 'evaluated':
        this.slowEvaluations++;
        return;
      case 'leaving':
        if (message.holdId === undefined) return;
        this.inBackground(this.agent.call('messenger.release', message.holdId));
        return this.connection.hangUp();
      case 'moving':
        return this.listener.moving();
      case 'caveat':
        this.caveats.push(message.problem);
        return;
      case 'warning':
        return this.listener.warning(message.problem);
    }
  }

  private release(holdId: number): void {
    this.holds.delete(holdId);
    this.inBackground(this.agent.call('messenger.release', holdId));
    this.wake();
  }

  private wake(): void {
    this.inBackground(this.connection.send('Runtime.runIfWaitingForDebugger'));
  }
}
