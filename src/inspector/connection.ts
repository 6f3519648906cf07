import { EventEmitter } from 'node:events';
import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping';

/** Node's own domains, which the browser's protocol types leave out. */
interface NodeCommands {
  'NodeRuntime.enable': { paramsType: []; returnType: void };
  'NodeRuntime.notifyWhenWaitingForDisconnect': { paramsType: [{ enabled: boolean }]; returnType: void };
  'NodeWorker.enable': { paramsType: [{ waitForDebuggerOnStart: boolean }]; returnType: void };
  'NodeWorker.disable': { paramsType: []; returnType: void };
  'NodeWorker.detach': { paramsType: [{ sessionId: string }]; returnType: void };
  'NodeWorker.sendMessageToWorker': { paramsType: [{ sessionId: string; message: string }]; returnType: void };
}

interface NodeEvents {
  'NodeRuntime.waitingForDebugger': [];
  'NodeRuntime.waitingForDisconnect': [];
  'NodeWorker.attachedToWorker': [
    { sessionId: string; workerInfo: { workerId: string; title: string; url: string }; waitingForDebugger: boolean },
  ];
  'NodeWorker.detachedFromWorker': [{ sessionId: string }];
  'NodeWorker.receivedMessageFromWorker': [{ sessionId: string; message: string }];
}

type Commands = ProtocolMapping.Commands & NodeCommands;
type Events = ProtocolMapping.Events & NodeEvents;

/** V8 refused a request. */
export class ProtocolError extends Error {
  override name = 'ProtocolError';
}

/** The thread at the other end is gone, or cannot be reached any more. */
export class ConnectionClosed extends Error {
  override name = 'ConnectionClosed';

  constructor() {
    super('The connection to the program is closed.');
  }
}

/** For work that has no point once the thread is gone: its end is reported elsewhere. */
export function unlessClosed(error: unknown): undefined {
  if (error instanceof ConnectionClosed) return undefined;
  throw error;
}

/** The Inspector protocol to one thread. Subclasses supply the transport. */
export abstract class Connection {
  private readonly events = new EventEmitter();
  private readonly inFlight = new Set<(error: Error) => void>();
  private hasClosed = false;

  get isClosed(): boolean {
    return this.hasClosed;
  }

  /** Requests are handled in the order of the calls. Rejects with a ProtocolError or with ConnectionClosed. */
  send<Method extends keyof Commands>(
    method: Method,
    ...[params]: Commands[Method]['paramsType']
  ): Promise<Commands[Method]['returnType']> {
    if (this.hasClosed) return Promise.reject(new ConnectionClosed());
    return new Promise((resolve, reject) => {
      this.inFlight.add(reject);
      this.request(method, params ?? {}, (error, result) => {
        this.inFlight.delete(reject);
        if (error) reject(new ProtocolError(`${method}: ${error.message}`));
        else resolve(result as Commands[Method]['returnType']);
      });
    });
  }

  on<Event extends keyof Events>(event: Event, listener: (...params: Events[Event]) => void): void {
    this.events.on(event, listener as (...params: unknown[]) => void);
  }

  /** As `on`, for a listener that completes the event before the others see it. */
  before<Event extends keyof Events>(event: Event, listener: (...params: Events[Event]) => void): void {
    this.events.prependListener(event, listener as (...params: unknown[]) => void);
  }

  /** Returns a function that removes the listener. */
  onClose(listener: () => void): () => void {
    if (this.hasClosed) listener();
    else this.events.once('close', listener);
    return () => this.events.off('close', listener);
  }

  close(): void {
    if (this.hasClosed) return;
    this.disconnect();
    this.hangUp();
  }

  /** As `close`, with no word to the other end, which is gone or going. */
  hangUp(): void {
    if (this.hasClosed) return;
    this.hasClosed = true;
    for (const reject of this.inFlight) reject(new ConnectionClosed());
    this.inFlight.clear();
    this.events.emit('close');
  }

  protected abstract request(
    method: string,
    params: object,
    reply: (error: { message: string } | undefined, result?: unknown) => void,
  ): void;

  protected abstract disconnect(): void;

  protected received(event: string, params: unknown): void {
    this.events.emit(event, params);
  }
}

/** For a request for a breakpoint: V8 allows only one that is asked for in the same words. */
export function unlessThereIsOne(error: unknown): undefined {
  if (error instanceof ProtocolError && error.message.includes('already exists')) return undefined;
  throw error;
}
