import type { Debuggee } from './thread-controller';

// A worker may end meanwhile, or be inside a blocking call.
const WORKERS_WITHIN = 1000;

/** Lets go of a process that needs the inspector's port for itself, and knows its threads when they come back. */
export class Handover {
  private awaited: Debuggee[] = [];
  private goOn?: () => void;

  begin(main: Debuggee, all: Debuggee[]): void {
    this.awaited = all.filter(({ thread }) => thread.identity?.pid === main.thread.identity?.pid);
    // Workers first: they are reached through their main thread.
    for (const debuggee of this.awaited.toReversed()) debuggee.thread.inBackground(debuggee.release());
  }

  /** The number that the thread had before. */
  idOf(debuggee: Debuggee): number | undefined {
    return this.formerSelfOf(debuggee)?.id;
  }

  /** The main thread comes first, and waits until the others have their breakpoints again. */
  ready(debuggee: Debuggee): void {
    const former = this.formerSelfOf(debuggee);
    if (!former) return;
    this.awaited = this.awaited.filter((other) => other !== former);
    const { thread } = debuggee;
    if (thread.identity?.threadId === 0) {
      const timer = setTimeout(() => this.goOn?.(), WORKERS_WITHIN).unref();
      this.goOn = () => {
        clearTimeout(timer);
        this.goOn = undefined;
        thread.inBackground(thread.agent.call('agent.moved', former.isStepping));
      };
    }
    if (this.awaited.length === 0) this.goOn?.();
  }

  private formerSelfOf({ thread: { identity } }: Debuggee): Debuggee | undefined {
    return this.awaited.find(
      ({ thread }) => thread.identity?.pid === identity?.pid && thread.identity?.threadId === identity?.threadId,
    );
  }
}
