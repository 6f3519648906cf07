import { waitForDebugger } from 'node:inspector';
import type { AgentMessage, HoldReason } from './protocol';

// Inside an evaluation the thread is serving the debugger already, and every wait ends at once.
const MOST_WAITS = 100;

/** The agent's way to the debugger. */
export class Messenger {
  private lastHold = 0;
  private readonly held = new Set<number>();
  private isOpen = true;

  constructor(private readonly binding: (payload: string) => void) {}

  send(message: AgentMessage): void {
    if (this.isOpen) this.binding(JSON.stringify(message));
  }

  /** Waits for the debugger without a pause in V8, which would end a step that is under way. */
  hold(reason: HoldReason): void {
    if (!this.isOpen) return;
    const id = ++this.lastHold;
    this.held.add(id);
    this.send({ type: 'hold', id, reason });
    for (let waits = 0; this.held.has(id) && waits < MOST_WAITS; waits++) waitForDebugger();
    this.held.delete(id);
  }

  release(id: number): void {
    this.held.delete(id);
  }

  /** The debugger is gone, so nobody would end a hold. */
  close(): void {
    this.isOpen = false;
    this.held.clear();
  }
}
