import { type KeyGuard, Terminal } from '../../terminal';
import { EditBuffer } from './editor/edit-buffer';
import { LineEditor } from './editor/line-editor';
import type { History } from './history/history';
import type { Input, ReadOptions } from './input';
import { choose, confirm } from './questions';

export interface TerminalInputOptions {
  inputFd: number;
  outputFd: number;
  history: History;
  color: boolean;
  guard?: KeyGuard;
}

/** Commands from a terminal that the program shares. It uses no signal and no standard stream, so a Worker can run it. */
export class TerminalInput implements Input {
  private readonly terminal: Terminal;
  private readonly buffer = new EditBuffer();
  /** What Ctrl-C does to each command that is running. A command may prompt, and run others. */
  private readonly attended: (() => void)[] = [];
  private stopWatching: (() => void) | undefined;
  private isEnterDue = false;
  private editor: LineEditor | undefined;

  constructor(private readonly options: TerminalInputOptions) {
    this.terminal = new Terminal(options.inputFd, options.outputFd, options.guard);
  }

  get canRedraw(): boolean {
    return this.terminal.hasCursorControl;
  }

  read(prompt: string, options: ReadOptions = {}): Promise<string | undefined> {
    const { history } = this.options;
    return this.prompt(options.signal, async () => {
      const editOptions = { ...options, history: () => history.entries(), ignoresFirstEnter: this.isEnterDue };
      this.isEnterDue = false;
      this.editor = new LineEditor(this.terminal, prompt, editOptions, this.buffer);
      const text = await this.editor.read().finally(() => (this.editor = undefined));
      if (text !== undefined) history.add(text);
      return text;
    });
  }

  confirm(question: string, signal?: AbortSignal): Promise<boolean | undefined> {
    return this.prompt(signal, async () => {
      const { answer, isEnterDue = false } = await confirm(this.terminal, question, signal);
      this.isEnterDue = isEnterDue;
      return answer;
    });
  }

  choose(question: string, candidates: string[], signal?: AbortSignal): Promise<string | undefined> {
    const { color } = this.options;
    return this.prompt(signal, () => choose(this.terminal, { question, candidates, color, signal }));
  }

  async attend<T>(work: () => Promise<T>, onInterrupt: () => void): Promise<T> {
    this.terminal.take();
    this.attended.push(onInterrupt);
    this.watch(onInterrupt);
    try {
      return await work();
    } finally {
      this.attended.splice(this.attended.lastIndexOf(onInterrupt), 1);
      this.watch(this.attended.at(-1));
    }
  }

  /** Runs `write`. A line that is being typed makes room for that, and is drawn again below it. */
  aside(write: () => void): void {
    if (this.editor) this.editor.aside(write);
    else write();
  }

  typeAhead(bytes: Buffer): void {
    this.terminal.typeAhead(bytes);
  }

  startLine(): void {
    this.terminal.write(this.terminal.freshLine());
  }

  /** As of the last turn at the keyboard. */
  width(): number {
    return this.terminal.size().columns;
  }

  /** Whether the terminal has the prompt's modes. */
  get isTaken(): boolean {
    return this.terminal.isTaken;
  }

  /** Stops reading keys, and leaves `release` to whoever needs the terminal next. */
  standBy(): void {
    this.watch(undefined);
    this.terminal.standBy();
  }

  release(): void {
    this.watch(undefined);
    this.terminal.release();
  }

  close(): void {
    this.watch(undefined);
    this.terminal.close();
  }

  private async prompt<T>(signal: AbortSignal | undefined, ask: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    this.watch(undefined);
    this.terminal.retake();
    try {
      return await ask();
    } finally {
      this.watch(this.attended.at(-1));
    }
  }

  private watch(onInterrupt: (() => void) | undefined): void {
    this.stopWatching?.();
    this.stopWatching = onInterrupt && this.terminal.watchForInterrupt(onInterrupt);
  }
}
