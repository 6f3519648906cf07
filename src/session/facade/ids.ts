import { remember } from '../../support/lazy';
import { SessionError } from '../model/session-error';
import type { Stop } from '../model/stop';
import type { SessionCore } from '../session';
import type { Frame } from '../v8/frame';
import type { Thread } from '../v8/thread';
import type { FrameId, FrameInfo, StopInfo, ThreadInfo } from './info';

/** Turns stops and frames into plain data, and their ids back into them. */
export class Ids {
  private readonly targets = new Map<number, { stop: Stop; frame?: Frame }>();
  private readonly known = new WeakMap<Stop | Frame, number>();
  private lastId = 0;
  private lastThreadId = 1;
  /** The stop that has had the turn last. */
  shown?: StopInfo;

  constructor(private readonly core: SessionCore) {}

  /** With no id, the stop that has the turn. */
  find(id: number | undefined): { stop: Stop; frame?: Frame } {
    if (id === undefined) return { stop: this.core.stopped() };
    const target = this.targets.get(id);
    if (!target) throw new SessionError({ code: 'stale-handle' });
    return target;
  }

  /** For a request that also works with no stop. */
  frame(id: FrameId | undefined): Frame | undefined {
    return id === undefined ? undefined : this.find(id).frame;
  }

  /** With no thread, those of all. */
  drop(thread?: Thread): void {
    for (const [id, { stop }] of this.targets) if (!thread || stop.thread === thread) this.targets.delete(id);
  }

  /** Call this as the stop gets the turn. */
  show(stop: Stop): StopInfo {
    const { kind, reason, breakpoints, watchpoints, commands, goesOn, returned, caught, crash, replay } = stop;
    const { isToldToParent, call, cutShortAt, failure, origin, hasPassed, evaluated, isRedone, hasMissedCall } = stop;
    const [isNew, thread] = [!this.known.has(stop), this.threadInfo(stop.thread, stop)];
    const hasChangedThread = thread.id !== this.lastThreadId;
    this.lastThreadId = thread.id;
    return (this.shown = {
      ...{ kind, reason, breakpoints, watchpoints, commands, goesOn, returned, caught, crash, isToldToParent },
      ...{ call, cutShortAt, failure, origin, hasPassed, id: this.idOf(stop), thread, hasChangedThread, isNew },
      ...{ evaluated, isRedone, hasMissedCall, nesting: stop.thread.nested.length },
      frame: stop.frame && this.frameInfo(stop, stop.frame),
      replay: replay && { back: replay.back, isOldest: replay.isOldest },
    });
  }

  /** The next run starts in thread 1 again. */
  endRun(): void {
    this.drop();
    this.lastThreadId = 1;
  }

  frameInfo(stop: Stop, frame: Frame): FrameInfo {
    const { path, line, column } = frame.position;
    const isRunning = stop.pause?.frames.includes(frame) === true || frame.values.kind === 'suspended';
    const info = { id: this.idOf(stop, frame), path, line, column, isRunning, hasValues: frame.hasValues };
    return frame.values.kind === 'closure' ? { ...info, isTopLevel: true } : info;
  }

  threadInfo(thread: Thread, stop: Stop | undefined): ThreadInfo {
    const { pid = 0, threadId = 0 } = thread.identity ?? {};
    const id = this.core.run?.controllerOf(thread)?.id ?? 1;
    return { id, pid, threadId, label: thread.link.label, isStopped: stop !== undefined, place: stop?.frame?.position };
  }

  idOf(stop: Stop, frame?: Frame): number {
    const id = remember(this.known, frame ?? stop, () => ++this.lastId);
    this.targets.set(id, { stop, frame });
    return id;
  }
}
