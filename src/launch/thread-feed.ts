import type { ThreadLink } from '../inspector';

/** Keeps the threads that are found before anybody asks for them. */
export class ThreadFeed {
  private readonly unclaimed: ThreadLink[] = [];
  private listener?: (link: ThreadLink) => void;

  onThread(listener: (link: ThreadLink) => void): void {
    this.listener = listener;
    for (const link of this.unclaimed.splice(0)) listener(link);
  }

  protected found(link: ThreadLink): void {
    if (this.listener) this.listener(link);
    else this.unclaimed.push(link);
  }
}
