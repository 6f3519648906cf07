import { KeylessInput, type ReadOptions } from '../repl';

/** The prompt's input, for lines that are handed in one at a time. It asks no questions. */
export class HandedInput extends KeylessInput {
  private take?: (line: string | undefined) => void;
  private isClosed = false;

  /** `beforeRead` runs each time the prompt has finished its work, and `onWaiting` when it is ready for a line. */
  constructor(
    private readonly beforeRead: () => Promise<void>,
    private readonly onWaiting: () => void,
  ) {
    super();
  }

  get isWaiting(): boolean {
    return this.take !== undefined;
  }

  hand(line: string | undefined): void {
    const { take } = this;
    this.take = undefined;
    take?.(line);
  }

  async read(_prompt: string, { signal }: ReadOptions = {}): Promise<string | undefined> {
    if (!this.isClosed) await this.beforeRead();
    signal?.throwIfAborted();
    if (this.isClosed) return undefined;
    signal?.addEventListener('abort', () => this.hand(undefined));
    const line = await new Promise<string | undefined>((resolve) => {
      this.take = resolve;
      this.onWaiting();
    });
    signal?.throwIfAborted();
    return line;
  }

  close(): void {
    this.isClosed = true;
    this.hand(undefined);
  }
}
