import { setTimeout as delay } from 'node:timers/promises';
import {
  type Connection,
  type Exit,
  type Launcher,
  type Program,
  SocketConnection,
  type ThreadLink,
  unlessClosed,
} from '../../inspector';
import { type AgentMessage, BINDING } from '../../protocol';
import { UserError } from '../../support/errors';
import { connectTo } from '../../support/platform/channels';
import { waitingSocket } from '../../support/platform/private-folder';
import { isAlive } from '../../support/platform/processes/info';
import { interrupterOf, signalIfAlive } from '../../support/platform/processes/signals';
import { asFailure } from '../exit';
import { linkOver } from '../follower';
import { ThreadFeed } from '../thread-feed';
import { ANSWER_WITHIN, causeOfFailure, urlAt, urlOfProcess } from './discover';
import { parseTarget, type Target } from './target';

// A process's sockets close a moment before the system counts it as ended.
const DEATH_WITHIN = 50;

/** Reaches a program that is running already. */
export class AttachLauncher implements Launcher {
  private readonly target: Target;

  constructor(
    words: string[],
    private readonly stops: boolean,
    private readonly warn: (text: string) => void,
  ) {
    this.target = parseTarget(words);
  }

  start(): Program {
    return new AttachedProgram(this.target, this.stops, this.warn);
  }

  describe(): undefined {
    return undefined;
  }
}

class AttachedProgram extends ThreadFeed implements Program {
  readonly isOwned = false;
  readonly reached: Promise<ThreadLink>;
  readonly exited: Promise<Exit>;
  private connection?: Connection;
  private isLetGo = false;

  constructor(
    private readonly target: Target,
    public stopsAtOnce: boolean,
    private readonly warn: (text: string) => void,
  ) {
    super();
    this.reached = this.reach();
    this.exited = this.run().catch(asFailure);
  }

  flushOutput(): Promise<void> {
    return Promise.resolve();
  }

  /** The id that a remote program reports would be some other process's here. */
  signal(signal: NodeJS.Signals): void {
    if (this.target.kind !== 'process')
      throw new UserError('Only a program that was attached to by its PID can be sent a signal.');
    signalIfAlive(this.target.pid, signal);
  }

  end(): void {
    this.isLetGo = true;
    this.connection?.close();
  }

  private async run(): Promise<Exit> {
    const link = await this.reached;
    const { connection } = link;
    let status: number | undefined;
    connection.on('Runtime.bindingCalled', ({ name, payload }) => {
      const message = name === BINDING ? (JSON.parse(payload) as AgentMessage) : undefined;
      if (message?.type === 'leaving') status = message.status;
    });
    const silence = setTimeout(
      () => this.warn('The program does not answer, as inside a blocking call. Ctrl-C gives up.'),
      ANSWER_WITHIN,
    );
    void connection
      .send('Runtime.getIsolateId')
      .catch(unlessClosed)
      .finally(() => clearTimeout(silence));
    this.connection = connection;
    this.found(link);
    if (this.isLetGo) connection.close();
    await new Promise<void>((resolve) => connection.onClose(resolve));
    await delay(this.isLetGo ? 0 : DEATH_WITHIN);
    if (this.isLetGo || status !== undefined) return { status: this.isLetGo ? 0 : (status ?? 0) };
    const hasDied = this.target.kind === 'process' && !isAlive(this.target.pid);
    return { status: 1, failure: hasDied ? 'The program was killed.' : 'The connection to the program was lost.' };
  }

  private async reach(): Promise<ThreadLink> {
    const { target } = this;
    const link = { isWaiting: false, mayLoseDebugger: true };
    if (target.kind !== 'process') {
      const url = target.kind === 'url' ? target.url : await urlAt(target);
      return { ...link, connection: await open(url), label: new URL(url).host, isRemote: true };
    }
    const waiting = await this.reachWaiting(target.pid);
    if (waiting) return waiting;
    const { url, wasClosed } = await urlOfProcess(target.pid);
    return {
      ...link,
      connection: await open(url),
      label: 'main thread',
      closesInspector: wasClosed,
      interruptEvaluation: interrupterOf(target.pid),
    };
  }

  /** A `byebug()` that waits for a debugger makes the stop by itself. */
  private async reachWaiting(pid: number): Promise<ThreadLink | undefined> {
    const socket = await connectTo(waitingSocket(pid));
    const link = socket && (await linkOver(socket));
    this.stopsAtOnce &&= !link;
    return link;
  }
}

async function open(url: string): Promise<Connection> {
  const silence = delay(ANSWER_WITHIN, undefined, { ref: false });
  let cause = 'it does not answer';
  const connection = await Promise.race([SocketConnection.open(url), silence]).catch((error: unknown) => {
    cause = causeOfFailure(error).replace(/^Unexpected server response.*/, 'no Node inspector has that URL');
  });
  if (!connection) throw new UserError(`Cannot attach to ${url}: ${cause}.`);
  return connection;
}
