import { ChannelConnection, type Exit, type Program, type ThreadLink, unlessClosed } from '../inspector';
import { ThreadFeed } from '../launch';
import { AGENT } from '../protocol';
import { descendantsOf } from '../support/platform/processes/info';
import { interrupterOf, signalIfAlive, signalOwnJob, signalOwnProcess } from '../support/platform/processes/signals';
import { MainThreadChannel } from './main-thread-channel';
import type { ControllingTerminal } from './shared-terminal';

// A main thread that is inside a blocking call cannot exit by itself.
const EXIT_WITHIN = 2000;

export interface OwnProcessOptions {
  ended: Int32Array;
  link: Omit<ThreadLink, 'connection' | 'isWaiting'>;
  terminal?: ControllingTerminal;
  hasCrashed(): boolean;
  /** The process may exit as soon as this returns. */
  closing(): void;
}

/** The process that the debugger runs in. */
export class OwnProcess extends ThreadFeed implements Program {
  readonly isOwned = true;
  readonly terminal?: ControllingTerminal;
  readonly exited: Promise<Exit>;
  private readonly connection: ChannelConnection;

  constructor(private readonly options: OwnProcessOptions) {
    super();
    this.terminal = options.terminal;
    const channel = new MainThreadChannel(options.ended, {
      message: (text) => connection.deliver(text),
      closing: () => {
        options.closing();
        this.terminal?.leave();
        connection.hangUp();
      },
    });
    const connection: ChannelConnection = (this.connection = new ChannelConnection(channel));
    this.exited = new Promise((resolve) => connection.onClose(() => resolve({ status: 0 })));
    this.found({ ...options.link, connection, isWaiting: false, interruptEvaluation: interrupterOf(process.pid) });
  }

  flushOutput(): Promise<void> {
    return Promise.resolve();
  }

  signal(signal: NodeJS.Signals): void {
    signalOwnProcess(signal);
  }

  end(): void {
    for (const pid of descendantsOf(process.pid)) if (pid !== process.pid) signalIfAlive(pid, 'SIGKILL');
    const isUnderRunner = this.terminal?.isUnderRunner;
    this.terminal?.leave();
    // The runner would start this process again, and its others would prompt. They all get Ctrl-C instead.
    if (isUnderRunner) signalOwnJob('SIGINT');
    const expression = `${AGENT}.quit(${this.options.hasCrashed() ? 1 : ''})`;
    void this.connection
      .send('Runtime.evaluate', { expression, silent: true, disableBreaks: true })
      .catch(unlessClosed);
    setTimeout(() => this.signal('SIGKILL'), EXIT_WITHIN);
  }
}
