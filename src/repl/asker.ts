import { AmbiguityError } from '../commands';
import { type Session, SessionError } from '../session';
import { UserError } from '../support/errors';
import type { ReadOptions } from './input/input';
import type { Piece } from './language/command-file';
import type { ReplOptions } from './repl-options';

/** Reads the user's commands and answers. A read is given up when the stopped thread dies under it. */
export class Asker {
  constructor(
    private readonly options: Pick<ReplOptions, 'input' | 'output'>,
    private readonly session: Session,
    private readonly currentPiece: () => Piece | undefined,
  ) {}

  read(prompt: string, options: ReadOptions): Promise<string | undefined> {
    return this.untilEnd((signal) => this.options.input.read(prompt, { ...options, signal }));
  }

  /** Only what was typed is confirmed. */
  async confirm(question: string): Promise<boolean> {
    const { input, output } = this.options;
    if (!this.currentPiece()?.isTyped || !output.isForPeople) return true;
    return (await this.untilEnd((signal) => input.confirm(question, signal))) ?? true;
  }

  /** A start-up file does not ask, as it would at every start. */
  async choose(what: string, candidates: string[]): Promise<number> {
    const { input, output } = this.options;
    const piece = this.currentPiece();
    const mayAsk = piece !== undefined && piece.author !== 'startup-file' && output.isForPeople;
    const chosen = mayAsk && (await this.untilEnd((signal) => input.choose(`Which ${what}?`, candidates, signal)));
    if (chosen) return candidates.indexOf(chosen);
    const message = `${what} is ambiguous. It may be:\n${candidates.map((text) => `  ${text}`).join('\n')}`;
    throw piece?.isTyped ? new UserError(message) : new AmbiguityError(message);
  }

  private async untilEnd<T>(ask: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    const giveUp = (): void => controller.abort(new SessionError({ code: 'thread-ended' }));
    const stopListening = this.session.subscribe(({ kind }) => kind === 'stop-lost' && giveUp());
    if (this.session.status().isStopLost) giveUp();
    try {
      return await ask(controller.signal);
    } finally {
      stopListening();
    }
  }
}
