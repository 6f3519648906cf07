import type { Context } from '../commands';
import { type Piece, startupFiles } from './language/command-file';
import { labelOf, refusedCommands } from './language/startup-review';
import type { ReplOptions } from './repl-options';

/** The `.byebugrc` files of a session, and which of their commands the user has refused. */
export class StartupFiles {
  /** What their commands print is not shown. */
  areRunning = false;
  private paths: string[] = [];
  private readonly refused = new Set<string>();

  constructor(
    private readonly options: ReplOptions,
    private readonly context: Context,
  ) {}

  find(): void {
    if (this.options.readsStartupFiles) this.paths = startupFiles((text) => this.context.warn(text));
  }

  async review(): Promise<void> {
    const { context } = this;
    const { input, hasKeyboard } = this.options;
    const ask = hasKeyboard ? (question: string) => input.confirm(question) : undefined;
    const reviewer = { ask, say: (text: string) => context.say(text), warn: (text: string) => context.warn(text) };
    for (const path of this.paths) for (const label of await refusedCommands(path, reviewer)) this.refused.add(label);
  }

  async run(runFile: (path: string) => Promise<void>): Promise<void> {
    this.areRunning = true;
    for (const path of this.paths) await runFile(path);
    this.areRunning = false;
  }

  refuses(piece: Piece): boolean {
    return piece.author === 'startup-file' && this.refused.has(labelOf(piece));
  }
}
