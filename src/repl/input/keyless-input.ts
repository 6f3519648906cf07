import type { Input, ReadOptions } from './input';

/** An input with no keyboard: it has no Ctrl-C, offers no choices, and by default answers no question. */
export abstract class KeylessInput implements Input {
  abstract read(prompt: string, options?: ReadOptions): Promise<string | undefined>;

  abstract close(): void;

  confirm(question: string, signal?: AbortSignal): Promise<boolean | undefined>;
  confirm(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  choose(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  attend<T>(work: () => Promise<T>): Promise<T> {
    return work();
  }

  release(): void {
    // The program does not share this input.
  }
}
