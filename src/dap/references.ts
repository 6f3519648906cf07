import { type FrameId, type Level, SessionError, type Target } from '../session';
import { remember } from '../support/lazy';

/** A frame of a thread's stop. One with no id stands for a thread that is in none of the user's code. */
export interface FrameReference {
  thread: number;
  id?: FrameId;
}

/** What the editor can expand. */
export type Container =
  | { kind: 'scope'; frame: FrameReference; level: Level | 'global' }
  | {
      kind: 'object';
      frame: FrameReference;
      handle: number;
      /** Code that gives the object, and has no effect. */
      code?: string;
      /** For what is left of a long list of children. */
      rest?: { start: number; only?: 'items' | 'properties' };
    };

/** A variable that the editor has been shown. It will name it by its container and its name. */
export interface Child {
  name: string;
  /** Code that reads it, and has no effect. */
  code?: string;
  /** Absent if it cannot be set. */
  target?: Target;
}

/** The numbers by which the editor knows frames and values. None is given out twice, so a stale one is never mistaken. */
export class References {
  private readonly frames = new Map<number, FrameReference>();
  private readonly numbers = new Map<string, number>();
  private readonly containers = new Map<number, Container>();
  private readonly children = new WeakMap<Container, Map<string, Child>>();
  private last = 0;

  ofFrame(thread: number, id: FrameId | undefined): number {
    const known = this.numbers.get(`${thread} ${id}`);
    if (known !== undefined && this.frames.has(known)) return known;
    this.frames.set(++this.last, { thread, id });
    this.numbers.set(`${thread} ${id}`, this.last);
    return this.last;
  }

  /** A line of the stack that is no frame needs a number of its own all the same. */
  ofLabel(thread: number): number {
    this.frames.set(++this.last, { thread });
    return this.last;
  }

  noteChildren(container: Container, children: Child[]): void {
    const known = remember(this.children, container, () => new Map<string, Child>());
    for (const { name, code, target } of children) known.set(name, { name, code, target });
  }

  childOf(container: Container, name: string): Child | undefined {
    return this.children.get(container)?.get(name);
  }

  add(container: Container): number {
    this.containers.set(++this.last, container);
    return this.last;
  }

  frame(number: number): FrameReference {
    return this.frames.get(number) ?? stale();
  }

  container(number: number): Container {
    return this.containers.get(number) ?? stale();
  }

  /** After an `await` in the console, the same call stands at the same place as a new frame. */
  replaceFrame(thread: number, from: FrameId | undefined, to: FrameId | undefined): void {
    const number = this.ofFrame(thread, from);
    this.frame(number).id = to;
    this.numbers.set(`${thread} ${to}`, number);
  }

  /** With no thread, those of all. */
  drop(thread?: number): void {
    const isOver = (frame: FrameReference): boolean => thread === undefined || frame.thread === thread;
    for (const [number, frame] of this.frames) if (isOver(frame)) this.frames.delete(number);
    for (const [key, number] of this.numbers) if (!this.frames.has(number)) this.numbers.delete(key);
    for (const [number, { frame }] of this.containers) if (isOver(frame)) this.containers.delete(number);
  }
}

function stale(): never {
  throw new SessionError({ code: 'stale-handle' });
}
