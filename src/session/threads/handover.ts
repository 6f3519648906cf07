import type { ThreadController } from './thread-controller';

// A worker may end meanwhile, or be inside a blocking call.
const WORKERS_WITHIN = 1000;

/** Lets go of a process that needs the inspector's port for itself, and knows its threads when they come back. */
export class Handover {
  private awaited: ThreadController[] = [];
  private goOn?: () => void;

  begin(main: ThreadController, all: ThreadController[]): void {
    this.awaited = all.filter(({ thread }) => thread.identity?.pid === main.thread.identity?.pid);
    // Workers first: they are reached through their main thread.
    for (const controller of this.awaited.toReversed()) controller.thread.inBackground(controller.release());
  }

  /** The number that the thread had before. */
  idOf(controller: ThreadController): number | undefined {
    return this.formerSelfOf(controller)?.id;
  }

  /** The main thread comes first, and waits until the others have their breakpoints again. */
  ready(controller: ThreadController): void {
    const former = this.formerSelfOf(controller);
    if (!former) return;
    this.awaited = this.awaited.filter((other) => other !== former);
    const { thread } = controller;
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

  private formerSelfOf({ thread: { identity } }: ThreadController): ThreadController | undefined {
    return this.awaited.find(
      ({ thread }) => thread.identity?.pid === identity?.pid && thread.identity?.threadId === identity?.threadId,
    );
  }
}
