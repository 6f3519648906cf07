import type { Completion } from '../../commands';

export type { Completion };

export interface ReadOptions {
  /** Whether the text so far is unfinished code, which goes on in the next line. */
  isUnfinished?: (text: string) => boolean;
  complete?: (textBeforeCursor: string) => Promise<Completion>;
  /** Lines to keep above the prompt while it is open, none wider than the screen. Only a terminal shows them. */
  above?: (size: { columns: number; rows: number }) => string[];
  /** Gives up the read, which then rejects with the signal's reason. What was half typed is offered again later. */
  signal?: AbortSignal;
}

/** Where commands and answers come from: a terminal, a pipe, or nowhere. */
export interface Input {
  /** Whether it can draw what `above` gives. */
  readonly canRedraw?: boolean;
  /** One input, which may span lines. Undefined at the end of input. */
  read(prompt: string, options?: ReadOptions): Promise<string | undefined>;
  /** Asks `QUESTION (y/n) `. Ctrl-C is no. Undefined at the end of input. */
  confirm(question: string, signal?: AbortSignal): Promise<boolean | undefined>;
  /** Undefined if the user picks none, or cannot be asked. */
  choose(question: string, candidates: string[], signal?: AbortSignal): Promise<string | undefined>;
  /** Runs a command of the debugger's. Ctrl-C meanwhile calls `onInterrupt`; other keys wait for the next read. */
  attend<T>(work: () => Promise<T>, onInterrupt: () => void): Promise<T>;
  /** Goes to the next row if the program has left the cursor in the middle of one. */
  startLine?(): void;
  /** Hands the keyboard to the program, with the terminal's modes as the program left them, until the next call here. */
  release(): void;
  close(): void;
}
