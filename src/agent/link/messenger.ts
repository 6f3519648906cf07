import { waitForDebugger } from 'node:inspector';
import type { AgentMessage, HoldReason } from '../../protocol';
import { nodeInternal } from '../node/node-internals';
import { blockUntil } from './side-thread';

// Inside an evaluation the thread is serving the debugger already, and every wait ends at once.
const MOST_WAITS = 100;
// Requests pass through the main thread, which may be inside a blocking call.
const LAST_REQUEST_WITHIN = 500;

export type Binding = (payload: string) => void;

/** The agent's way to the debugger. */
export class Messenger {
  private lastHold = 0;
  private readonly held = new Set<number>();
  private binding?: Binding;
  /** Set for a debugger that may go without a word. */
  isStillThere?: () => boolean;

  get isOpen(): boolean {
    return this.binding !== undefined;
  }

  open(binding: Binding): void {
    this.binding = binding;
  }

  send(message: AgentMessage): void {
    this.binding?.(JSON.stringify(message));
  }

  /** Waits for the debugger without a pause in V8, which would end a step that is under way. */
  hold(reason: HoldReason): void {
    if (!this.isOpen) return;
    const id = ++this.lastHold;
    this.held.add(id);
    this.send({ type: 'hold', id, reason });
    // Node's own wait outlasts the connection, and this one lasts for as long as the user looks.
    if (reason.type === 'crashed' && this.isStillThere) {
      const { sleep } = nodeInternal<{ sleep: (milliseconds: number) => void }>('internal/util');
      while (this.held.has(id) && this.isStillThere?.()) sleep(1);
    }
    for (let waits = 0; this.held.has(id) && waits < MOST_WAITS; waits++) waitForDebugger();
    this.held.delete(id);
  }

  /** Node aborts if a request reaches a worker just as that is taken down, so it stays until no more can come. */
  leaveAsWorker(status: number | undefined): void {
    if (!this.isOpen) return;
    const [holdId, deadline] = [++this.lastHold, performance.now() + LAST_REQUEST_WITHIN];
    this.held.add(holdId);
    this.send({ type: 'leaving', status, holdId });
    blockUntil(() => !this.held.has(holdId) || performance.now() > deadline);
  }

  release(id: number): void {
    this.held.delete(id);
  }

  /** The debugger is gone, so nobody would end a hold. */
  close(): void {
    this.binding = this.isStillThere = undefined;
    this.held.clear();
  }
}
