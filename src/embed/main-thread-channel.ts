import { workerData } from 'node:worker_threads';
import type { SideData } from '../agent';
import { AGENT, type AgentMessage, BINDING } from '../protocol';
import { messageOf } from '../support/errors';
import { openInspector } from '../support/inspector-session';
import { writeAll } from '../support/write-all';

interface Listener {
  message(text: string): void;
  /** Called once, before the session ends. The process may exit as soon as this returns. */
  closing(): void;
}

interface Notification {
  method: string;
  params: { name?: string; payload?: string };
}

/** The protocol as text, from a side thread to the inspector of its process's main thread. */
export class MainThreadChannel {
  private readonly session = openInspector('main');
  private isClosed = false;

  /** Sets `ended[0]` when the session is over. */
  constructor(
    private readonly ended: Int32Array,
    private readonly listener: Listener,
  ) {
    this.session.on('inspectorNotification', (notification) => this.later(() => this.notified(notification)));
    // For good: Node aborts if this thread ends while the main one is taking the session down. Each turn also runs a
    // microtask that was queued just after the last ones had run.
    setInterval(() => undefined, 100);
    process.on('exit', () => this.close());
  }

  send(text: string): void {
    if (this.isClosed) return;
    const { id, method, params } = JSON.parse(text) as { id: number; method: string; params: object };
    this.session.post(method, params, (failure, result) => {
      const error = failure ? { message: failure.message.replace(/^Inspector error -?\d+: /, '') } : undefined;
      this.later(() => this.listener.message(JSON.stringify({ id, error, result })));
    });
  }

  /** Leaves the program running, however it stood. */
  close(): void {
    if (this.isClosed) return;
    this.session.post('Runtime.evaluate', { expression: `${AGENT}.leave()`, silent: true, disableBreaks: true });
    this.session.post('Runtime.runIfWaitingForDebugger');
    this.disconnect();
  }

  /** The session calls back from an interrupt, in the middle of any code of this thread, such as a socket's `write`. */
  private later(work: () => void): void {
    void Promise.resolve().then(() => this.isClosed || work());
  }

  private notified(notification: Notification): void {
    this.listener.message(JSON.stringify(notification));
    const { method, params } = notification;
    if (method !== 'Runtime.bindingCalled' || params.name !== BINDING) return;
    // Not from inside the session's own callback.
    if ((JSON.parse(params.payload ?? '{}') as AgentMessage).type === 'leaving') setImmediate(() => this.disconnect());
  }

  private disconnect(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    try {
      this.listener.closing();
    } finally {
      this.session.disconnect();
      markEnded(this.ended);
    }
  }
}

/** Runs the work of a side thread. However that ends, the main thread is not left waiting for it. */
export function runSideThread<Task>(work: (task: SideData<Task>) => void): void {
  const task = workerData as SideData<Task>;
  // The main thread would learn of it only in its next turn, and may end before that.
  process.on('uncaughtException', (error) => {
    writeAll(2, `*** The debugger has failed: ${messageOf(error)}\n`);
    process.exit(1);
  });
  try {
    work(task);
  } finally {
    process.on('exit', () => markEnded(task.ended));
  }
}

function markEnded(ended: Int32Array): void {
  Atomics.store(ended, 0, 1);
  Atomics.notify(ended, 0);
}
