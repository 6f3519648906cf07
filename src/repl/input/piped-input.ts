import { causeOf, UserError } from '../../support/errors';
import { printable } from '../../support/printable';
import { type ByteSource, openByteSource } from '../../terminal';
import { confirmationPrompt, continuationPrompt, MAX_INPUT_SIZE, TOO_LONG } from './conventions';
import type { ReadOptions } from './input';
import { KeylessInput } from './keyless-input';
import { LineSplitter } from './line-splitter';

export interface PipedInputOptions {
  /** Undefined if there are no commands at all. */
  fd: number | undefined;
  echo: (text: string) => void;
}

/**
 * Commands from a pipe, a socket or a file, echoed so that the output reads as it would on a terminal.
 * A read rejects with a `UserError` if the input is too long or cannot be read. It is safe to read again after that.
 */
export class PipedInput extends KeylessInput {
  private readonly lines = new LineSplitter();
  private source: ByteSource | undefined;
  /** The start of an input whose read was given up. */
  private unfinished: string | undefined;
  private isClosed = false;

  constructor(private readonly options: PipedInputOptions) {
    super();
  }

  async read(prompt: string, { isUnfinished, signal }: ReadOptions = {}): Promise<string | undefined> {
    let text = this.unfinished;
    this.unfinished = undefined;
    do {
      let line: string | undefined;
      try {
        line = await this.ask(text === undefined ? prompt : continuationPrompt(prompt), signal);
      } catch (error) {
        if (signal?.aborted) this.unfinished = text;
        throw error;
      }
      if (line === undefined) break;
      text = text === undefined ? line : `${text}\n${line}`;
      if (text.length > MAX_INPUT_SIZE) throw new UserError(TOO_LONG);
    } while (isUnfinished?.(text));
    return text;
  }

  override async confirm(question: string, signal?: AbortSignal): Promise<boolean | undefined> {
    const answer = await this.ask(confirmationPrompt(question), signal);
    return answer === undefined ? undefined : ['y', 'yes'].includes(answer.trim().toLowerCase());
  }

  close(): void {
    this.isClosed = true;
    this.source?.close();
  }

  private async ask(prompt: string, signal: AbortSignal | undefined): Promise<string | undefined> {
    signal?.throwIfAborted();
    this.options.echo(prompt);
    let line: string | undefined;
    try {
      line = await this.nextLine(signal);
      return line;
    } finally {
      this.options.echo(`${printable(line ?? '')}\n`);
    }
  }

  private async nextLine(signal: AbortSignal | undefined): Promise<string | undefined> {
    const { fd } = this.options;
    while (fd !== undefined && !this.isClosed) {
      const line = this.lines.take();
      if (line !== undefined || !this.lines.isOpen) return line;
      try {
        this.source ??= openByteSource(fd);
        this.lines.push(await this.source.next(signal));
      } catch (error) {
        signal?.throwIfAborted();
        this.close();
        throw new UserError(`Cannot read the commands: ${causeOf(error)}.`);
      }
    }
    return undefined;
  }
}
